using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Permissions;

/// <summary>Why a part of a policy matches no request to this API, and how to correct it.</summary>
internal sealed record Mismatch(string Cause, string Fix);

/// <summary>Finds the part of a resource pattern that no request to this API can match.</summary>
internal sealed class ResourceMismatches(ApiInfo api, IReadOnlyList<Stage> stages, IReadOnlyList<Route> routes)
{
    private const string FullForm = "write it like `execute-api:/STAGE/METHOD/PATH`, with `*` for any";

    private static readonly (string Name, string Fix)[] ArnFields =
    [
        ("prefix", "correct the ARN"),
        ("partition", "correct the ARN or `api.region`"),
        ("service", "correct the ARN"),
        ("region", "correct the ARN or `api.region`"),
        ("account", "correct the ARN or `api.accountId`"),
        ("API id", "correct the ARN or `api.id`"),
    ];

    private readonly HashSet<string> _stageNames = [.. stages.Select(stage => stage.Name)];

    // Null if some route takes any first segment.
    private readonly HashSet<string>? _firstSegments = FirstSegmentsOf(routes);

    /// <summary>Checks the fields up to the API's id.</summary>
    public Mismatch? FindOtherApi(string pattern)
    {
        var fields = pattern.Split('/')[0].Split(':');
        var own = api.Arn.Split(':');
        for (var i = 1; i < fields.Length && i < own.Length; i++)
        {
            var isLast = i == fields.Length - 1;
            var matches = isLast ? MayStartWith(fields[i], own[i]) : MayMatch(fields[i], own[i]);
            if (!matches)
            {
                var (name, fix) = ArnFields[i];
                return new Mismatch($"names the {name} {SafeText.Quote(fields[i])}, and this API's is `{own[i]}`", fix);
            }

            // In a shortened ARN the star stands for an unknown number of fields.
            if (fields.Length < own.Length && fields[i].EndsWith('*'))
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Checks stage, method and path. A star may cover slashes, so after one only the clear mistakes count.</summary>
    public Mismatch? FindBadRequest(string pattern)
    {
        var parts = pattern.Split('/', 4);
        var stage = parts.ElementAtOrDefault(1);
        var method = parts.ElementAtOrDefault(2);
        var path = parts.ElementAtOrDefault(3);
        var apiIdIsOpen = parts[0].Split(':')[^1].Contains('*');
        var stageIsInPlace = !apiIdIsOpen || (path is not null && HttpMethods.AnyMatches(method!));
        if (stage is not null && stageIsInPlace && CheckStage(stage) is { } badStage)
        {
            return badStage;
        }

        var methodIsInPlace = !apiIdIsOpen && stage?.Contains('*') != true;
        if (method is "$connect" or "$default" or "@connections")
        {
            return null;
        }

        if (method is not null && CheckMethod(method, methodIsInPlace, hasPath: path is not null) is { } badMethod)
        {
            return badMethod;
        }

        if (path is null)
        {
            var stopsShort = methodIsInPlace && method?.Contains('*') != true;
            var endsInMethod = HttpMethods.Contains(parts[^1]);
            return stopsShort || endsInMethod ? new Mismatch("ends before the path", "add `/*` or a path") : null;
        }

        return CheckPathSyntax(path) ?? (HttpMethods.Contains(method!) ? CheckRouteExists(path) : null);
    }

    private static HashSet<string>? FirstSegmentsOf(IReadOnlyList<Route> routes)
    {
        HashSet<string> segments = [];
        foreach (var pattern in routes.Select(route => route.Key.Pattern))
        {
            var takesAny = pattern.Segments.Length == 0 ? !pattern.IsFull : !pattern.Segments[0].IsLiteral;
            if (takesAny)
            {
                return null;
            }

            segments.Add(pattern.Segments.Length == 0 ? "" : pattern.Segments[0].Text);
        }

        return segments;
    }

    private static bool HasVariable(string pattern) => pattern.Contains("${", StringComparison.Ordinal);

    private static bool MayMatch(string pattern, string text) => HasVariable(pattern) || Wildcard.IsMatch(pattern, text);

    // A star may run on past the text.
    private static bool MayStartWith(string pattern, string text)
    {
        var star = pattern.IndexOf('*');
        return MayMatch(star < 0 ? pattern : pattern[..(star + 1)], text);
    }

    private static Mismatch? CheckMethod(string method, bool isInPlace, bool hasPath)
    {
        var upperCase = method.ToUpperInvariant();
        if (upperCase == PathPattern.Any)
        {
            return new Mismatch($"names the method `{method}`, but an ARN has the request's real method", "write `*`");
        }

        if (HttpMethods.AnyMatches(method) || HasVariable(method) || method.Contains('*'))
        {
            return null;
        }

        var looksLikeAMethod = hasPath && (HttpMethods.Contains(upperCase) || method.All(char.IsAsciiLetterUpper));
        return isInPlace || looksLikeAMethod
            ? new Mismatch($"names the method {SafeText.Quote(method)}, which is not an HTTP method in upper case", FullForm)
            : null;
    }

    private Mismatch? CheckStage(string stage)
    {
        if (_stageNames.Contains(stage) || _stageNames.Any(name => MayStartWith(stage, name)))
        {
            return null;
        }

        return new Mismatch($"names the unknown stage {SafeText.Quote(stage)}", Spelling.Suggest(stage, _stageNames));
    }

    private Mismatch? CheckPathSyntax(string path)
    {
        var segments = path.Split('/');
        if (Array.Find(segments, segment => segment.StartsWith('{') && segment.EndsWith('}')) is { } variable)
        {
            return new Mismatch($"has {SafeText.Quote(variable)}, which is plain text in an ARN", "write `*`");
        }

        if (path != Uri.UnescapeDataString(path))
        {
            return new Mismatch("is percent-encoded, but an ARN has the decoded path", "write the characters themselves");
        }

        if (path.StartsWith('/') || (path.Contains("//") && api.Type.Slashes.CollapsesInnerSlashes))
        {
            return new Mismatch("has a doubled slash, which no ARN has", "remove it");
        }

        if (path.EndsWith('/') && !api.Type.Slashes.CountsFinalSlash)
        {
            return new Mismatch("has a trailing slash, which no ARN of a REST API has", "remove it, or add `*`");
        }

        if (path.Contains('?') && path.Contains('='))
        {
            return new Mismatch("has a query, which is no part of an ARN", "use a rule on `$request.querystring.NAME`");
        }

        return null;
    }

    private Mismatch? CheckRouteExists(string path)
    {
        var first = path.Split('/')[0];
        if (_firstSegments is null || first.AsSpan().ContainsAny("*?$") || _firstSegments.Contains(first))
        {
            return null;
        }

        var prefix = SafeText.Quote("/" + first);
        return new Mismatch($"names a path under {prefix}, where there is no route", "check its spelling and case");
    }
}
