using CsCheck;

namespace ExtAuthz.Tests.Harness;

/// <summary>A route in the plainest terms, for models that share no code with the router. <c>$default</c> has no parts.</summary>
internal sealed record RouteSketch(string Method, string[]? Parts, bool IsProtected)
{
    private const string Greedy = "{proxy+}";

    private static readonly Gen<RouteSketch> One = Gen.Select(
        Gen.OneOf("GET", "GET", "POST", "HEAD", "ANY", "ANY"),
        Gen.OneOf("a", "a", "b", "{}").Array[0, 3],
        Gen.Int[0, 9],
        Gen.Bool,
        (method, parts, kind, isProtected) => kind == 0
            ? new RouteSketch("ANY", null, isProtected)
            : new RouteSketch(method, kind < 5 ? [.. parts.Take(2), Greedy] : parts, isProtected));

    /// <summary>In any order, and from so few words that they often compete.</summary>
    public static Gen<RouteSketch[]> Tables => One.Array[1, 9].Select(routes => routes.DistinctBy(route => route.Key).ToArray());

    public string Key => Parts is null
        ? "$default"
        : $"{Method} /{string.Join('/', Parts.Select((part, i) => part == "{}" ? $"{{v{i}}}" : part))}";

    public bool IsGreedy => Parts is [.., Greedy];

    /// <summary>Sorts first for the route that wins: full before greedy, the longer prefix, the first literal, the named method.</summary>
    public string Rank { get; } = Parts is null
        ? "2"
        : string.Concat([Parts is [.., Greedy] ? 1 : 0, 9 - Parts.Length, .. Parts.Select(Width), Method == "ANY" ? 1 : 0]);

    public bool Takes(string method) => Method == "ANY" || Method == method;

    /// <param name="path">What stands between the slashes, so a final slash gives an empty last part. The root has one, too.</param>
    /// <param name="greedyMayBeAbsent">Whether <c>/a</c> fits <c>/a/{proxy+}</c>.</param>
    public bool Fits(string[] path, bool greedyMayBeAbsent = false) => Parts switch
    {
        null => true,
        [] => path is [""],
        [.. var start, Greedy] => path.Length + (greedyMayBeAbsent ? 1 : 0) > start.Length && Starts(start, path),
        _ => path.Length == Parts.Length && Starts(Parts, path),
    };

    /// <summary>As a backend has it, when the route's integration has this base path.</summary>
    public RouteSketch Under(string basePath) => new(Method, [basePath, .. Parts ?? [Greedy]], IsProtected);

    public override string ToString() => IsProtected ? Key + "!" : Key;

    private static int Width(string part) => part[0] == '{' ? 1 : 0;

    private static bool Starts(string[] parts, string[] path) =>
        parts.Zip(path).All(pair => pair.First == "{}" ? pair.Second.Length > 0 : pair.First == pair.Second);
}
