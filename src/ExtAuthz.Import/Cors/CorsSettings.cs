using System.Text.RegularExpressions;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Cors;

/// <summary>Builds <c>api.cors</c> from an HTTP API's CORS settings, or from a REST API's mock <c>OPTIONS</c> methods.</summary>
internal sealed partial class CorsSettings(DeploymentValues values, RouteSet routes)
{
    private const int MaxAgeLimit = 86_400;

    private CorsRules? _rules;

    public bool IsSet => _rules is not null;

    /// <summary>The mock <c>OPTIONS</c> routes that <c>api.cors</c> replaces.</summary>
    public List<(RouteKey Key, Position Position)> ReplacedRoutes { get; } = [];

    /// <summary>Each setting overrides that of an earlier call, as SAM's settings override the OpenAPI document's.</summary>
    public void ReadHttpApiCors(Element? cors)
    {
        if (cors is null || IsWord(cors, "false"))
        {
            return;
        }

        var earlier = _rules ?? new CorsRules(cors);
        if (!cors.IsMapping)
        {
            _rules = earlier with { AllowOrigins = IsWord(cors, "true") ? ["*"] : CorsRules.ReadList(cors)! };
            return;
        }

        _rules = new CorsRules(cors)
        {
            AllowOrigins = CorsRules.ReadList(cors["AllowOrigins"]) ?? earlier.AllowOrigins,
            AllowMethods = CorsRules.ReadList(cors["AllowMethods"]) ?? earlier.AllowMethods,
            AllowHeaders = CorsRules.ReadList(cors["AllowHeaders"]) ?? earlier.AllowHeaders,
            ExposeHeaders = CorsRules.ReadList(cors["ExposeHeaders"]) ?? earlier.ExposeHeaders,
            AllowCredentials = cors["AllowCredentials"]?.IsTrue ?? earlier.AllowCredentials,
            MaxAge = cors["MaxAge"]?.NumberText ?? earlier.MaxAge,
        };
    }

    /// <summary>The <c>Cors</c> of a SAM REST API: an origin, or a mapping. By default it allows the methods that have routes.</summary>
    public void ReadSamCors(Element cors)
    {
        var settings = cors.IsMapping ? cors : cors.EmptyMapping();
        var origin = cors.IsMapping ? cors["AllowOrigin"] : cors;
        var routeMethods = routes.All.Select(route => route.Key.Method == RouteKey.AnyMethod ? "*" : route.Key.Method);
        Merge(new CorsRules(cors)
        {
            AllowMethods = CorsRules.ReadList(settings["AllowMethods"]) ?? [.. routeMethods],
            AllowOrigins = CorsRules.ReadList(origin) ?? ["*"],
            AllowHeaders = CorsRules.ReadList(settings["AllowHeaders"]) ?? [],
            AllowCredentials = CorsRules.ReadList(settings["AllowCredentials"]) is ["true" or "True"],
            MaxAge = CorsRules.ReadList(settings["MaxAge"])?.FirstOrDefault(),
        });
        cors.AddNote("`Cors` became `api.cors`, which answers preflights without a token and sets CORS headers for every route");
    }

    /// <summary>False unless the integration is a mock that responds with CORS headers.</summary>
    public bool TryReplaceRoute(RouteKey key, Element declaration, Integration integration)
    {
        if (MockPreflights.Read(integration) is not { } rules)
        {
            return false;
        }

        Merge(rules);
        ReplacedRoutes.Add((key, declaration.Position));
        return true;
    }

    public YamlMap? BuildSection()
    {
        if (_rules is not { } rules)
        {
            return null;
        }

        var origins = KeepValid(rules.AllowOrigins, OriginSyntax());
        if (origins.Count == 0)
        {
            rules.Declaration.AddNote("CORS is left out, because it allows no origin");
            return null;
        }

        var allowCredentials = rules.AllowCredentials;
        if (allowCredentials && origins.Contains("*"))
        {
            rules.Declaration.AddNote("CORS credentials are left out: browsers reject them with the origin `*`");
            allowCredentials = false;
        }

        var section = new YamlMap
        {
            { "allowOrigins", origins },
            { "allowMethods", KeepValid(rules.AllowMethods, TokenSyntax()) },
            { "allowHeaders", KeepValid(rules.AllowHeaders, TokenSyntax()) },
            { "exposeHeaders", KeepValid(rules.ExposeHeaders, TokenSyntax()) },
            { "allowCredentials", allowCredentials ? YamlLiteral.True : null },
        };
        if (int.TryParse(rules.MaxAge, out var seconds))
        {
            section.Add("maxAge", new YamlLiteral($"{Math.Min(seconds, MaxAgeLimit)}"));
        }

        return section.WithOrigin(rules.Declaration.Position);
    }

    private static bool IsWord(Element cors, string word) => !cors.IsMapping && cors.Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    private void Merge(CorsRules rules)
    {
        if (_rules is null)
        {
            _rules = rules;
            return;
        }

        if (!_rules.AllowsSameCallersAs(rules))
        {
            rules.Declaration.AddNote("paths differ in their CORS origins or credentials: `api.cors` has only what all of them allow");
        }

        _rules = _rules.Merge(rules);
    }

    // A marker may stand for any part of the value. At the start it may also include the scheme.
    private bool MayMatch(string value, Regex syntax)
    {
        var example = values.ReplaceMarkers(value, "x");
        var startsWithMarker = values.Split(value).First() is { Literal: "", Unknown: not null };
        return syntax.IsMatch(example) || (startsWithMarker && syntax.IsMatch("https://" + example));
    }

    private List<string> KeepValid(List<string> candidates, Regex syntax)
    {
        var invalid = candidates.FindAll(value => !MayMatch(value, syntax));
        foreach (var value in invalid)
        {
            _rules!.Declaration.AddNote($"the CORS value {SafeText.Quote(values.Display(value))} is left out: no browser would match it");
        }

        return [.. candidates.Except(invalid).Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    [GeneratedRegex(@"\A(?:\*|[A-Za-z][A-Za-z0-9+.-]*://(?:\*|[A-Za-z0-9._:\[\]-]+))\z")]
    private static partial Regex OriginSyntax();

    [GeneratedRegex(@"\A[A-Za-z0-9*_.-]+\z")]
    private static partial Regex TokenSyntax();
}
