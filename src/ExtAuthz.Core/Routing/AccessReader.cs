using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Registry;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Scopes;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Routing;

/// <summary>Reads each route's access settings over <c>defaults</c>, and rejects every one that the route would not enforce.</summary>
internal sealed class AccessReader
{
    public static readonly string[] RouteKeys = ["authorizer", "scopes", "require", "grantInvoke", "apiKeyRequired", "throttle"];

    private readonly Dictionary<string, AuthorizerConfig?> _authorizers;
    private readonly Section? _defaults;
    private readonly AuthorizerChoice? _defaultAuthorizer;
    private readonly NameList _defaultScopes;
    private readonly bool _defaultApiKeyRequired;
    private bool _someRouteMayHaveScopes;

    public AccessReader(Dictionary<string, AuthorizerConfig?> authorizers, Section? defaults)
    {
        _authorizers = authorizers;
        _defaults = defaults;
        _defaultAuthorizer = Choose(defaults?["authorizer"]);
        _defaultScopes = ReadScopeList(defaults?["scopes"]) ?? NameList.Empty;
        _defaultApiKeyRequired = defaults?["apiKeyRequired"]?.Flag() ?? false;
    }

    /// <param name="key">Null when the route's key has an error.</param>
    /// <param name="keySetting">Where errors about the whole route are reported.</param>
    /// <param name="section">The route's settings.</param>
    /// <param name="integration">Null if the route has none.</param>
    public AccessSettings Read(RouteKey? key, Setting keySetting, Section section, Integration? integration)
    {
        var choice = Choose(section["authorizer"]) ?? _defaultAuthorizer ?? ReportNoAuthorizer(keySetting, section);
        var rules = RuleReader.Read(section["require"], variable => WhyUnavailable(variable, key, choice));
        if (WidenedRoutes.Find(key, keySetting, section, integration, isOpen: choice.Authorizer is null) is { } denyAll)
        {
            rules = rules.Insert(0, denyAll);
        }

        return new AccessSettings
        {
            Authorizer = choice.Authorizer,
            Scopes = ReadScopes(section, choice),
            Rules = rules,
            GrantInvoke = ReadGrants(section, choice),
            ApiKeyRequired = section["apiKeyRequired"]?.Flag() ?? _defaultApiKeyRequired,
            Throttle = LimitReader.Throttle(section["throttle"]),
        };
    }

    /// <summary>Call this after the last route.</summary>
    public void CheckDefaultsAreEnforced()
    {
        if (!_defaultScopes.IsEmpty && !_someRouteMayHaveScopes && _defaultAuthorizer is not { IsKnown: false })
        {
            _defaults?.Forbid("scopes", "in `defaults` would not be enforced, since no route's authorizer takes a token");
        }
    }

    private static NameList? ReadScopeList(Setting? scopes) => scopes?.Share(() =>
    {
        scopes.WarnOfMissingBrackets();
        return new NameList(ScopeCheck.Read(scopes) ?? []);
    });

    private static NameList ReadGrants(Section section, AuthorizerChoice choice)
    {
        if (choice.IsKnown && choice.Authorizer is not { ProvidesAwsPrincipal: true })
        {
            section.Forbid(
                "grantInvoke", "would not be enforced, since this route takes no signature", "use an iam authorizer, or remove it");
        }

        var grants = section["grantInvoke"];
        return grants?.Share(() => new NameList([.. grants.ListOfGrants(PrincipalSettings.ParseGrant)])) ?? NameList.Empty;
    }

    private static string? WhyUnavailable(Variable variable, RouteKey? key, AuthorizerChoice choice)
    {
        if (variable.Origin == VariableOrigin.PathParameter && key is not null && key.Variable(variable.Name) is null)
        {
            return "the route has no such variable";
        }

        if (!variable.NeedsAuthorizer || !choice.IsKnown)
        {
            return null;
        }

        return choice.Authorizer is null ? "the route is open" : choice.Authorizer.WhyUnavailable(variable);
    }

    private NameList ReadScopes(Section section, AuthorizerChoice choice)
    {
        var scopes = ReadScopeList(section["scopes"]);
        if (!choice.IsKnown || choice.Authorizer is { ProvidesScopes: true })
        {
            _someRouteMayHaveScopes = true;
            return scopes ?? _defaultScopes;
        }

        if (scopes is { IsEmpty: false })
        {
            section.Forbid(
                "scopes", "would not be enforced, since this route takes no token", "use an authorizer that does, or remove it");
        }

        return NameList.Empty;
    }

    private AuthorizerChoice? Choose(Setting? setting)
    {
        if (setting is null)
        {
            return null;
        }

        if (AuthorizerReader.IsNone(setting.Text()))
        {
            return new AuthorizerChoice(Authorizer: null, IsKnown: true);
        }

        var authorizer = setting.Reference(_authorizers, "authorizer");
        return new AuthorizerChoice(authorizer, IsKnown: authorizer is not null);
    }

    private AuthorizerChoice ReportNoAuthorizer(Setting keySetting, Section section)
    {
        if (!section.IsReported("authorizer") && _defaults?.IsReported("authorizer") != true)
        {
            keySetting.Error(
                $"the route {keySetting.Shown} has no authorizer", "name one here or in `defaults`, or open it with `authorizer: none`");
        }

        return new AuthorizerChoice(Authorizer: null, IsKnown: false);
    }

    /// <summary>An authorizer is not known when its name or its definition has an error.</summary>
    private sealed record AuthorizerChoice(AuthorizerConfig? Authorizer, bool IsKnown);
}
