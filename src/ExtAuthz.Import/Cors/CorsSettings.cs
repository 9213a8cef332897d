using System.Text.RegularExpressions;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Cors;

/// <summary>An HTTP API's CORS settings, or those that a REST API spreads over its mock <c>OPTIONS</c> methods.</summary>
internal sealed partial class CorsSettings(Api api)
{
    private const string ResponseHeader = "method.response.header.Access-Control-";

    private Settings? _settings;

    /// <summary>What it sets replaces what an earlier call set, as SAM's settings replace the OpenAPI document's.</summary>
    public void Read(Element? cors)
    {
        if (cors is null || (!cors.IsMapping && cors.Text.Equals("false", StringComparison.OrdinalIgnoreCase)))
        {
            return;
        }

        var old = _settings ?? new Settings(cors, [], [], [], [], false, null);
        _settings = !cors.IsMapping
            ? old with { Origins = cors.Text.Equals("true", StringComparison.OrdinalIgnoreCase) ? ["*"] : List(cors)! }
            : new Settings(
                cors,
                List(cors["AllowOrigins"]) ?? old.Origins,
                List(cors["AllowMethods"]) ?? old.Methods,
                List(cors["AllowHeaders"]) ?? old.Headers,
                List(cors["ExposeHeaders"]) ?? old.Exposed,
                cors["AllowCredentials"]?.Flag ?? old.Credentials,
                cors["MaxAge"]?.Number ?? old.Age);
    }

    /// <summary>SAM's <c>Cors</c>, which allows the methods that there are unless it lists them.</summary>
    public void ReadRest(Element cors)
    {
        var settings = cors.IsMapping ? cors : api.Source.Empty(cors.Position, cors.Name);
        var methods = List(settings["AllowMethods"]) ?? [.. api.Routes.Values.Select(route => route.Method == "ANY" ? "*" : route.Method)];
        Join(new Settings(
            cors,
            List(cors.IsMapping ? cors["AllowOrigin"] : cors) ?? ["*"],
            methods,
            List(settings["AllowHeaders"]) ?? [],
            [],
            List(settings["AllowCredentials"]) is ["true" or "True"],
            List(settings["MaxAge"])?.FirstOrDefault()));
        cors.Note("`Cors` became `api.cors`, which answers preflights without a token and sets CORS headers for every route");
    }

    /// <summary>False unless the integration is a mock that answers with CORS headers.</summary>
    public bool TakePreflight(Integration? integration)
    {
        var responses = integration?.Type != "MOCK" ? [] : integration.Responses();
        if (responses.Find(response => Header(response, "Allow-Origin") is not null) is not { } answer)
        {
            return false;
        }

        // The CDK allows every origin but the first in a mapping template.
        var templates = answer["ResponseTemplates"]?.Members.Select(template => template.Value?.Text ?? "") ?? [];
        var others = templates.SelectMany(text => OriginTest().Matches(text)).Select(test => test.Groups[1].Value);
        Join(new Settings(
            answer,
            [.. Header(answer, "Allow-Origin")!, .. others],
            Header(answer, "Allow-Methods") ?? [],
            Header(answer, "Allow-Headers") ?? [],
            Header(answer, "Expose-Headers") ?? [],
            Header(answer, "Allow-Credentials") is ["true"],
            Header(answer, "Max-Age")?.FirstOrDefault()));
        return true;
    }

    public Map? Write()
    {
        if (_settings is not { } cors || Valid(cors.Origins, Origin()) is not [_, ..] origins)
        {
            _settings?.At.Note("CORS is left out, since it allows no origin");
            return null;
        }

        if (cors.Credentials && origins.Contains("*"))
        {
            cors.At.Note("CORS credentials are left out: browsers refuse them with the origin `*`");
        }

        return new Map
        {
            { "allowOrigins", origins },
            { "allowMethods", Valid(cors.Methods, Token()) },
            { "allowHeaders", Valid(cors.Headers, Token()) },
            { "exposeHeaders", Valid(cors.Exposed, Token()) },
            { "allowCredentials", cors.Credentials && !origins.Contains("*") ? Literal.Of(true) : null },
            { "maxAge", Literal.Of(int.TryParse(cors.Age, out var seconds) ? $"{Math.Min(seconds, 86_400)}" : null) },
        }.From(cors.At.Position);
    }

    private static List<string>? Header(Element response, string name) => List(response["ResponseParameters"]?[ResponseHeader + name]);

    private static List<string>? List(Element? values) => values?.Texts
        .SelectMany(text => text.Split(','))
        .Select(text => text.Trim(' ', '\'', '"', '\n'))
        .Where(text => text.Length > 0)
        .ToList();

    // One policy now covers every path, so it takes only the origins that all of them allowed.
    private void Join(Settings next)
    {
        if (_settings is not { } old)
        {
            _settings = next;
            return;
        }

        if (!old.Origins.ToHashSet().SetEquals(next.Origins) || old.Credentials != next.Credentials)
        {
            next.At.Note("paths differ in their CORS origins or credentials: `api.cors` has only what all of them allow");
        }

        _settings = old with
        {
            Origins = old.Origins.Contains("*") ? next.Origins
                : next.Origins.Contains("*") ? old.Origins
                : [.. old.Origins.Intersect(next.Origins)],
            Methods = [.. old.Methods.Union(next.Methods)],
            Headers = [.. old.Headers.Union(next.Headers)],
            Exposed = [.. old.Exposed.Intersect(next.Exposed)],
            Credentials = old.Credentials && next.Credentials,
        };
    }

    private List<string> Valid(List<string> values, Regex syntax)
    {
        var invalid = values.FindAll(value => api.Values.IsKnown(value) && !syntax.IsMatch(value));
        invalid.ForEach(value => _settings!.At.Note($"the CORS value {SafeText.Quote(value)} is left out: no browser would match it"));
        return [.. values.Except(invalid).Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    [GeneratedRegex("""\$origin(?: == |\.matches\()"([^"]+)""")]
    private static partial Regex OriginTest();

    [GeneratedRegex(@"\A(?:\*|[A-Za-z][A-Za-z0-9+.-]*://(?:\*|[A-Za-z0-9._:\[\]-]+))\z")]
    private static partial Regex Origin();

    [GeneratedRegex(@"\A[A-Za-z0-9*_.-]+\z")]
    private static partial Regex Token();

    private sealed record Settings(
        Element At, List<string> Origins, List<string> Methods, List<string> Headers, List<string> Exposed, bool Credentials, string? Age);
}
