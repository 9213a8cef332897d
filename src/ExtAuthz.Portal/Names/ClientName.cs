using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace ExtAuthz.Portal.Names;

/// <summary>
/// A client's name in Cognito: <c>extauthz.PORTAL.TEAM.LABEL</c>. It carries the owner, because a list of clients has only ids and names.
/// Characters that Cognito rejects, and dots before the label, are written as <c>=XX</c> for each UTF-8 byte.
/// </summary>
internal sealed partial record ClientName(string Portal, string Team, string Label)
{
    public const int MaxLength = 128;

    // These leave at least 53 characters for the label.
    public const int MaxPortalLength = 24;
    public const int MaxTeamLength = 40;

    private const string Prefix = "extauthz";

    public string Encoded => $"{Prefix}.{EncodePart(Portal)}.{EncodePart(Team)}.{EncodeLabel(Label)}";

    public static string EncodePart(string text) => Encode(text, alsoPlain: " _-@+,");

    /// <summary>Null for any name that <see cref="Encoded"/> would not give, so that each owner has exactly one spelling.</summary>
    public static ClientName? Decode(string encoded)
    {
        var parts = encoded.Split('.', 4);
        if (parts.Length < 4 || parts.Contains(""))
        {
            return null;
        }

        var name = new ClientName(DecodePart(parts[1]), DecodePart(parts[2]), DecodePart(parts[3]));
        return name.Encoded == encoded ? name : null;
    }

    private static string EncodeLabel(string text) => Encode(text, alsoPlain: " _-@+,.");

    private static string Encode(string text, string alsoPlain)
    {
        var encoded = new StringBuilder();
        foreach (var octet in Encoding.UTF8.GetBytes(text))
        {
            var character = (char)octet;
            if (char.IsAsciiLetterOrDigit(character) || alsoPlain.Contains(character))
            {
                encoded.Append(character);
            }
            else
            {
                encoded.Append(CultureInfo.InvariantCulture, $"={octet:X2}");
            }
        }

        return encoded.ToString();
    }

    private static string DecodePart(string text) =>
        EscapedBytes().Replace(text, escaped => Encoding.UTF8.GetString(Convert.FromHexString(escaped.Value.Replace("=", ""))));

    [GeneratedRegex("(?:=[0-9A-F]{2})+")]
    private static partial Regex EscapedBytes();
}
