using System.Text;
using System.Web;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>Rules, signatures and backends must all read the same parameters from a query.</summary>
internal sealed class QueryTarget : ITarget
{
    public IEnumerable<string> Seeds => ["a=1&b=two+words&a=%E2%82%AC", "flag&=x&&list[]=1,2;3&url=https%3A%2F%2Fa.example%2F%3Fq%3D1"];

    public bool Run(byte[] input)
    {
        var raw = Encoding.UTF8.GetString(input);
        var ours = Pairs(raw);
        if (CanonicalQuery.Parse(raw)?.Text() is not { } signed)
        {
            return false;
        }

        Must.Hold(CanonicalQuery.Parse(signed)?.Text() == signed, "the canonical query changes when it is read again");
        var backends = BackendPairs(raw);
        Must.Hold(backends.SequenceEqual(BackendPairs(signed)), "the signature covers other parameters than a backend reads");

        // Readers differ on escapes that are not UTF-8.
        var isText = !backends.Any(pair => (pair.Name + pair.Value).Contains('\uFFFD'));
        Must.Hold(!isText || ours.SequenceEqual(backends), "rules read other parameters than a backend does");
        return true;
    }

    private static List<(string Name, string Value)> Pairs(string query) =>
        Sorted(QueryString.Parse(query).SelectMany(values => values.Select(value => (values.Key, value))));

    private static List<(string Name, string Value)> BackendPairs(string query) => Sorted(
        from pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries)
        let parts = pair.Split('=', 2)
        select (HttpUtility.UrlDecode(parts[0]), HttpUtility.UrlDecode(parts.ElementAtOrDefault(1) ?? "")));

    private static List<(string Name, string Value)> Sorted(IEnumerable<(string Name, string Value)> pairs) =>
        [.. pairs.OrderBy(pair => pair.Name, StringComparer.Ordinal).ThenBy(pair => pair.Value, StringComparer.Ordinal)];
}
