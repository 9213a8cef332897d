namespace ExtAuthz.Core.Networks;

internal static class Urls
{
    /// <summary>.NET parses a URL whose international name is not valid, and throws only when its ASCII form is read.</summary>
    public static bool HasUsableHost(this Uri url)
    {
        try
        {
            return url.IdnHost.Length > 0;
        }
        catch (Exception error) when (error is UriFormatException or ArgumentException)
        {
            return false;
        }
    }
}
