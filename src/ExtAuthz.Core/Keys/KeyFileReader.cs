using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Keys;

/// <summary>Reads the <c>jwksFile</c> setting.</summary>
internal static class KeyFileReader
{
    private const int MaxCausesInError = 5;

    /// <summary>Null if the file cannot be read or has no usable key.</summary>
    public static KeyFile? Read(Setting setting)
    {
        if (setting.FileContent() is not { } content || Parse(setting, content) is not { } keys)
        {
            return null;
        }

        if (keys.Usable.Count == 0)
        {
            var causes = string.Join("; ", keys.Skipped.Take(MaxCausesInError).Select(key => key.Description));
            setting.Error($"the file {setting.Shown} has no usable key ({causes})", "save the issuer's signing keys there");
            return null;
        }

        // Many issuers publish an encryption key beside their signing keys, and a copy of that should pass `validate --strict`.
        foreach (var key in keys.Skipped.Where(key => !key.IsForEncryption))
        {
            setting.Warn($"in {setting.Shown}, {key.Description}", "replace or remove it");
        }

        return new KeyFile(keys, content);
    }

    private static KeySet? Parse(Setting setting, string content)
    {
        try
        {
            return KeySet.Parse(Encoding.UTF8.GetBytes(content));
        }
        catch (FormatException error)
        {
            setting.Error($"the file {setting.Shown} {FindFormatProblem(content) ?? error.Message}", "save the issuer's JWKS there");
            return null;
        }
    }

    private static string? FindFormatProblem(string content)
    {
        if (content.TrimStart().StartsWith("-----BEGIN ", StringComparison.Ordinal))
        {
            return "is PEM, not a JSON Web Key Set";
        }

        try
        {
            JsonDocument.Parse(content).Dispose();
            return null;
        }
        catch (JsonException error)
        {
            return $"is not valid JSON at line {error.LineNumber + 1}";
        }
    }
}
