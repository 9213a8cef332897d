using System.Text;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Keys;

/// <summary>Reads the <c>jwksFile</c> setting.</summary>
internal static class KeyFileReader
{
    /// <summary>Null if the file cannot be read or has no usable key.</summary>
    public static KeyFile? Read(Setting setting)
    {
        if (setting.FileContent() is not { } content)
        {
            return null;
        }

        try
        {
            var keys = KeySet.Parse(Encoding.UTF8.GetBytes(content));
            if (keys.Usable.Count == 0)
            {
                throw new FormatException("has no RSA key of 2048 to 8192 bits and no EC key for signatures");
            }

            return new KeyFile(keys, content);
        }
        catch (FormatException error)
        {
            setting.Error($"the file {setting.Shown} {error.Message}", "save the issuer's JWKS there");
            return null;
        }
    }
}
