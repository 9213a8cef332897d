using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Portal.Settings;

/// <summary>Readers for which a doubtful value is an error, since most of the portal's settings decide access.</summary>
internal static class StrictValues
{
    /// <summary>Rejects an unfilled placeholder, which could otherwise become a known secret or a group that anyone can make.</summary>
    public static string? FilledText(this Setting setting)
    {
        if (setting.Text() is not { } text)
        {
            return null;
        }

        if (setting.FindFlaw() is { } flaw)
        {
            setting.Error($"{setting.QuotedName} {flaw.Cause}", flaw.Fix);
            return null;
        }

        return text;
    }

    /// <summary>Text that is compared exactly, so that what cannot be seen in it would be a trap.</summary>
    public static string? VisibleText(this Setting setting)
    {
        var text = setting.FilledText();
        if (text is not null && (text != text.Trim() || text != SafeText.OneLine(text)))
        {
            setting.Error($"{setting.Shown} has an outer space or an invisible character", "remove it");
            return null;
        }

        return text;
    }

    /// <summary>Secrets and tokens travel to every URL of the settings.</summary>
    public static Uri? SecureUrl(this Setting setting) => setting.Url(url =>
    {
        if (url.Scheme != Uri.UriSchemeHttps && !url.IsLoopback)
        {
            throw new SyntaxException("plain http is safe only on loopback", "use https");
        }

        if (url.Query.Length > 0)
        {
            throw new SyntaxException($"{setting.QuotedName} has a query", "remove it");
        }

        return url;
    });
}
