using System.Text;

namespace ExtAuthz.Core.Requests;

/// <summary>
/// Finds the headers, query parameters and cookies that a request has more than once, in any spelling that a backend may take for
/// the same name. The service would judge one of the values, and the backend might read another.
/// </summary>
internal sealed class RepeatedNames(Request request)
{
    private Dictionary<string, int> QueryCounts => field ??= CountQueryNames();

    private Dictionary<string, int> CookieCounts => field ??= CountCookieNames();

    /// <summary>CGI-style backends read <c>x_user</c> as <c>x-user</c>. HTTP/2 may split one cookie header into lines.</summary>
    public static bool HasHeaderTwice(RequestHeaders headers, string lowerCaseName)
    {
        var plainName = HeaderNames.WithHyphens(lowerCaseName);
        var count = 0;
        foreach (ref readonly var line in headers.Lines)
        {
            if (line.Name.Length == plainName.Length && HeaderNames.WithHyphens(line.Name) == plainName)
            {
                count++;
            }
        }

        return count > 1 && lowerCaseName != "cookie";
    }

    public bool HasQueryParameterTwice(string name) => QueryCounts.GetValueOrDefault(PlainQueryName(name)) > 1;

    public bool HasCookieTwice(string name) => CookieCounts.GetValueOrDefault(PlainCookieName(name)) > 1;

    // ASP.NET ignores case, PHP turns dots and spaces into `_` and stops at NUL, and grpc-gateway takes `user_id` for `userId`.
    private static string PlainQueryName(string name)
    {
        var plain = new StringBuilder(name.Length);
        foreach (var character in name.Split('\0')[0])
        {
            if (char.IsLetterOrDigit(character))
            {
                plain.Append(FoldCase(character));
            }
        }

        return plain.Length > 0 ? plain.ToString() : name;
    }

    // Leading underscores count here, since `session` and `_session` are often two cookies of one site.
    private static string PlainCookieName(string name)
    {
        var decoded = QueryString.Decode(name).Trim();
        return string.Concat(decoded.Select(character => character is '.' or ' ' or '[' ? '_' : FoldCase(character)));
    }

    // Some runtimes map four letters outside ASCII to ASCII ones when they change case.
    private static char FoldCase(char character) => character switch
    {
        '\u017F' => 's',
        '\u212A' => 'k',
        '\u0130' or '\u0131' => 'i',
        _ => char.ToLowerInvariant(character),
    };

    /// <summary>The name, and each name that it is an element of: <c>id[]</c>, <c>id[0]</c> and <c>id[a]</c> all set <c>id</c>.</summary>
    private static HashSet<string> NamesSetBy(string name, Func<string, string> plainName)
    {
        const int MaxDepth = 5;
        HashSet<string> names = [plainName(name)];
        var bracket = name.IndexOf('[');
        for (var depth = 0; bracket >= 0 && depth < MaxDepth; depth++)
        {
            names.Add(plainName(name[..bracket]));
            bracket = name.IndexOf('[', bracket + 1);
        }

        return names;
    }

    private static Dictionary<string, int> Count(IEnumerable<string> names, Func<string, string> plainName) =>
        names.SelectMany(name => NamesSetBy(name, plainName)).CountBy(name => name).ToDictionary();

    // Older Python, Go, Perl and Ruby servers split a query at `;` too.
    private Dictionary<string, int> CountQueryNames()
    {
        var pairs = request.Query.Split(['&', ';'], StringSplitOptions.RemoveEmptyEntries);
        return Count(pairs.Select(pair => QueryString.Decode(pair.Split('=', 2)[0])), PlainQueryName);
    }

    // Some parsers end a cookie at a comma or a space too.
    private Dictionary<string, int> CountCookieNames()
    {
        var header = request.Headers["cookie"] ?? "";
        List<string> names = [];
        foreach (var pair in header.Split(';'))
        {
            var parts = pair.Split('=', 2);
            names.Add(parts[0]);
            var nested = parts.Length == 2 ? parts[1].Split([',', ' ']).Skip(1) : [];
            names.AddRange(nested.Where(text => text.Contains('=')).Select(text => text.Split('=', 2)[0]));
        }

        return Count(names, PlainCookieName);
    }
}
