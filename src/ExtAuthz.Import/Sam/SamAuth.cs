using ExtAuthz.Import.Apis;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Sam;

/// <summary>Applies the <c>Auth</c> of a SAM API and of its events, with the same precedence as SAM's translator.</summary>
internal sealed class SamAuth
{
    private readonly Api _api;
    private readonly SecuritySchemes _schemes;
    private readonly Element _apiAuth;
    private readonly SamResourcePolicy _policy;
    private readonly HashSet<Operation> _exemptFromApiKey = [];

    public SamAuth(Api api, SecuritySchemes schemes, Element apiAuth, string stageName)
    {
        _api = api;
        _schemes = schemes;
        _policy = new SamResourcePolicy(api, stageName);
        _apiAuth = apiAuth.RejectUnknownKeys(
            "Authorizers", "DefaultAuthorizer", "EnableIamAuthorizer", "ApiKeyRequired", "ResourcePolicy", "UsagePlan", "InvokeRole",
            "AddDefaultAuthorizerToCorsPreflight", "AddApiKeyRequiredToCorsPreflight");
        foreach (var authorizer in apiAuth["Authorizers"]?.Members ?? [])
        {
            if (authorizer.Name != SecuritySchemes.Iam)
            {
                schemes.AddSamAuthorizer(authorizer, name => SamAuthorizerReader.Read(api, name, authorizer.ValueOrEmpty));
            }
        }

        _policy.Read(apiAuth["ResourcePolicy"], route: null);
    }

    private bool IsRest => _api.Kind == ApiKind.Rest;

    private Element? DefaultAuthorizer => _apiAuth["DefaultAuthorizer"];

    /// <param name="operation">The event's route.</param>
    /// <param name="eventAuth">The event's <c>Auth</c>.</param>
    /// <param name="isAppliedBySam">If false, the settings may still protect an open route, but never remove protection.</param>
    public void ApplyEventAuth(Operation operation, Element eventAuth, bool isAppliedBySam)
    {
        if (!isAppliedBySam)
        {
            eventAuth.AddNote(
                "SAM ignores an event's `Auth` when the API has its own OpenAPI document: here it can only protect a route that is open");
        }

        if (FindEventAuthorizer(eventAuth) is { } authorizer && (isAppliedBySam || WouldProtectOpenRoute(operation, authorizer)))
        {
            operation.Security.Add(CreateRequirement(authorizer, eventAuth["AuthorizationScopes"]));
        }

        var apiKeyRequired = eventAuth["ApiKeyRequired"]?.IsTrue;
        operation.ApiKeyRequired |= apiKeyRequired == true;
        if (!isAppliedBySam)
        {
            return;
        }

        if (apiKeyRequired == false)
        {
            _exemptFromApiKey.Add(operation);
        }

        _policy.Read(eventAuth["ResourcePolicy"], operation.Key);
    }

    public void ApplyDefaults(Operation operation)
    {
        ApplyDefaultApiKey(operation);
        ApplyDefaultAuthorizer(operation);
    }

    public void ReadUsagePlan()
    {
        if (_apiAuth["UsagePlan"] is not { } plan)
        {
            return;
        }

        var mode = plan.Required("CreateUsagePlan").KnownText;
        if (mode == "NONE")
        {
            return;
        }

        // The logical ids that SAM generates.
        var prefix = mode == "SHARED" ? plan.Resolver.Qualify("Serverless") : _api.Name;
        var planId = $"{prefix}UsagePlan";
        _api.UsagePlans.AddPlan(planId, plan);
        _api.UsagePlans.AddKey($"{prefix}ApiKey", planId, value: null, isEnabled: true, plan);
    }

    // Scopes without an authorizer apply to the default authorizer.
    private Element? FindEventAuthorizer(Element eventAuth)
    {
        if (eventAuth["Authorizer"] is { } authorizer)
        {
            return authorizer;
        }

        if (eventAuth["AuthorizationScopes"] is null)
        {
            return null;
        }

        return DefaultAuthorizer ?? eventAuth.Required("Authorizer");
    }

    private bool WouldProtectOpenRoute(Operation operation, Element authorizer)
    {
        var isOpen = DefaultAuthorizer is null && !operation.Security.Exists(_schemes.RequiresAuthorizer);
        return isOpen && authorizer.KnownText != SecuritySchemes.None;
    }

    private void ApplyDefaultApiKey(Operation operation)
    {
        if (_apiAuth["ApiKeyRequired"]?.IsTrue != true || _exemptFromApiKey.Contains(operation))
        {
            return;
        }

        var isExemptPreflight = operation.Key.IsOptions && _apiAuth["AddApiKeyRequiredToCorsPreflight"]?.IsTrue == false;
        if (!isExemptPreflight)
        {
            operation.ApiKeyRequired = true;
        }
    }

    private void ApplyDefaultAuthorizer(Operation operation)
    {
        if (DefaultAuthorizer is not { } authorizer || operation.Security.Exists(OverridesDefault))
        {
            return;
        }

        if (operation.Key.IsOptions && (!IsRest || _apiAuth["AddDefaultAuthorizerToCorsPreflight"]?.IsTrue == false))
        {
            operation.Declaration.AddNote("SAM does not put the default authorizer on this `OPTIONS` route, and neither does the import");
            return;
        }

        operation.Security.Add(CreateRequirement(authorizer, eventScopes: null));
    }

    private bool OverridesDefault(SecurityRequirement requirement)
    {
        if (requirement.SchemeName == SecuritySchemes.None)
        {
            return true;
        }

        if (!IsRest)
        {
            return _schemes.RequiresAuthorizer(requirement);
        }

        // On a REST API, SAM adds its default next to a scheme that is not its own. Two authorizers are then reported as an error.
        return requirement.SchemeName == SecuritySchemes.Iam || FindAuthorizer(requirement.SchemeName) is not null;
    }

    private Element? FindAuthorizer(string name) => _apiAuth["Authorizers"]?.FindExact(name);

    private SecurityRequirement CreateRequirement(Element authorizer, Element? eventScopes)
    {
        var name = authorizer.KnownText;
        return new SecurityRequirement(name, ChooseScopes(name, eventScopes?.Texts), authorizer);
    }

    private List<string> ChooseScopes(string authorizerName, List<string>? eventScopes)
    {
        // An empty list overrides the authorizer's scopes only on a REST API.
        if (eventScopes is not null && (IsRest || eventScopes.Count > 0))
        {
            return eventScopes;
        }

        if (authorizerName == SecuritySchemes.Iam)
        {
            return [];
        }

        return FindAuthorizer(authorizerName)?["AuthorizationScopes"]?.Texts ?? [];
    }
}
