using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>What <c>envoy --live</c> and <c>serve --envoy-dir</c> have in common.</summary>
internal static class EnvoyFolderFlag
{
    /// <summary>The absolute path, since Envoy may run in another working folder. Null when the flag is absent.</summary>
    public static string? Read(string flag, string? path, CommandContext context)
    {
        if (path is null)
        {
            return null;
        }

        if (string.IsNullOrWhiteSpace(path))
        {
            throw new UsageException($"{flag} is empty; name a folder");
        }

        return Path.GetFullPath(context.Resolve(path));
    }

    /// <summary>A config named <c>routes.yaml</c>, or a file that it includes, must not be lost to Envoy's file of that name.</summary>
    public static void RefuseToOverwriteConfig(string flag, string folder, LoadedConfig loaded, CommandContext context)
    {
        var envoyFiles = LiveFiles.All.Select(name => Path.Combine(folder, name)).ToHashSet();
        foreach (var file in loaded.Files.Keys)
        {
            if (envoyFiles.Contains(Path.GetFullPath(context.Resolve(file))))
            {
                throw new UsageException($"{flag} would overwrite {SafeText.Quote(file)}, which is part of the config; use another folder");
            }
        }
    }
}
