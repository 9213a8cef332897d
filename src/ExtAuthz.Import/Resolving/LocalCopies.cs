namespace ExtAuthz.Import.Resolving;

/// <summary>Finds the local copy of a file that a template names by its location in S3.</summary>
internal sealed class LocalCopies(string importedFile)
{
    private const string CdkTemplateSuffix = ".template.json";
    private const int MaxFolders = 10;

    private MappingNode? _cdkAssets;

    /// <summary>Null if there is none.</summary>
    /// <param name="folder">That of the file which has the URL.</param>
    /// <param name="url">Its last segment is known.</param>
    public string? Find(string folder, string url)
    {
        var segments = url.Split('/');
        var name = segments[^1];

        // The end of the key is usually the file's path in the repository. The longest match is the most likely.
        for (var count = Math.Min(segments.Length - 1, MaxFolders); count > 0; count--)
        {
            var file = Path.Join(folder, string.Join('/', segments[^count..]));
            if (File.Exists(file))
            {
                return file;
            }
        }

        // `cdk synth` names an upload after its hash, and lists the local file in a manifest.
        var cdkFile = Path.Join(folder, FindCdkAsset(Path.GetFileNameWithoutExtension(name)) ?? $"asset.{name}");
        return File.Exists(cdkFile) ? cdkFile : null;
    }

    private string? FindCdkAsset(string hash)
    {
        if (!importedFile.EndsWith(CdkTemplateSuffix, StringComparison.Ordinal))
        {
            return null;
        }

        var manifest = new FileInfo(importedFile[..^CdkTemplateSuffix.Length] + ".assets.json");
        if (_cdkAssets is null && manifest is { Exists: true, Length: > 0 })
        {
            _cdkAssets = (Document.Load(manifest.FullName) as MappingNode)?["files"] as MappingNode;
        }

        var asset = _cdkAssets?[hash] as MappingNode;
        var source = asset?["source"] as MappingNode;
        return (source?["path"] as ScalarNode)?.Text;
    }
}
