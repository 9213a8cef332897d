using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Integrations;

/// <summary>A REST API's <c>binaryMediaTypes</c>, which decide when a function's bodies are in base64.</summary>
internal sealed partial class BinaryMediaTypes(IEnumerable<string> types)
{
    private readonly HashSet<string> _types = new(types, StringComparer.OrdinalIgnoreCase);

    public static BinaryMediaTypes Read(Section? api, ApiType type)
    {
        var items = api?["binaryMediaTypes"]?.Items() ?? [];
        if (items.Count > 0 && type != ApiType.Rest)
        {
            api?.Forbid("binaryMediaTypes", "is for `api.type: rest`", "remove it, since an http API encodes every body that is not text");
        }

        var types = items.Select(item => item.Matching(Syntax(), "a media type", "write it like `image/png`, `image/*` or `*/*`"));
        return new BinaryMediaTypes(types.OfType<string>());
    }

    /// <summary>The first media type in a <c>content-type</c> or <c>accept</c> header, in lower case and without parameters.</summary>
    public static string FirstTypeIn(string? header)
    {
        var text = header.AsSpan();
        var end = text.IndexOfAny(',', ';');
        var type = end < 0 ? text : text[..end];
        return type.Trim().ToString().ToLowerInvariant();
    }

    /// <summary>A wildcard counts only in the list. In the header it is plain text.</summary>
    public bool MatchFirstTypeIn(string? header)
    {
        if (_types.Contains("*/*"))
        {
            return true;
        }

        var type = FirstTypeIn(header);
        var slash = type.IndexOf('/');
        return slash > 0 && (_types.Contains(type) || _types.Contains(type[..slash] + "/*"));
    }

    [GeneratedRegex(@"\A[A-Za-z0-9!#$&^_.+*-]{1,127}/[A-Za-z0-9!#$&^_.+*-]{1,127}\z")]
    private static partial Regex Syntax();
}
