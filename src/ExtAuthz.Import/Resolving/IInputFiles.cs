namespace ExtAuthz.Import.Resolving;

/// <summary>Every file that an import reads. The fuzzer keeps them in memory.</summary>
internal interface IInputFiles
{
    string ImportedPath { get; }

    /// <exception cref="DocumentException">The file cannot be read as text.</exception>
    string ReadImported();

    /// <summary>Loads a file that the imported one names. The same file gives the same node.</summary>
    /// <param name="location">Where errors are reported. A relative path starts at its file.</param>
    /// <param name="path">A path or a URL.</param>
    Node Load(Element location, string path);

    /// <param name="location">A path, a URL, or a mapping with an S3 bucket and key.</param>
    Node Load(Element location) => Load(location, location.IsMapping ? $"s3://bucket/{location.Required("Key").Text}" : location.Text);
}
