using ExtAuthz.Import.Model;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Sam;

/// <summary>The <c>Auth</c> of a SAM API and of its events, with the precedence that SAM's translator gives them.</summary>
internal sealed class SamAuth
{
    private readonly Api _api;
    private readonly Schemes _schemes;
    private readonly Element _auth;
    private readonly SamPolicy _policy;
    private readonly HashSet<Operation> _keyless = [];

    public SamAuth(Api api, Schemes schemes, Element auth, string stage)
    {
        (_api, _schemes, _policy) = (api, schemes, new SamPolicy(api, stage));
        _auth = auth.Only(
            "Authorizers", "DefaultAuthorizer", "EnableIamAuthorizer", "ApiKeyRequired", "ResourcePolicy", "UsagePlan", "InvokeRole",
            "AddDefaultAuthorizerToCorsPreflight", "AddApiKeyRequiredToCorsPreflight");
        foreach (var member in auth["Authorizers"]?.Members.Where(member => member.Name != Schemes.Iam) ?? [])
        {
            schemes.Add(member.Name, () => api.Authorizers.Get(
                $"scheme {member.Name}", member.Name, member.Key, name => SamAuthorizers.Read(api, name, member.Mapping)));
        }

        _policy.Read(auth["ResourcePolicy"], null);
    }

    private bool IsRest => _api.Kind == ApiKind.Rest;

    /// <param name="operation">The event's route.</param>
    /// <param name="auth">The event's <c>Auth</c>.</param>
    /// <param name="counts">False where SAM ignores it. It may then still protect a route that would be open, but lifts nothing.</param>
    public void ApplyEvent(Operation operation, Element auth, bool counts)
    {
        var authorizer = auth["Authorizer"]
            ?? (auth["AuthorizationScopes"] is null ? null : _auth["DefaultAuthorizer"] ?? auth.Required("Authorizer"));
        var needsKey = auth["ApiKeyRequired"]?.Flag;
        if (!counts)
        {
            auth.Note(
                "SAM ignores an event's `Auth` when the API has its own OpenAPI document: here it can only protect a route that is open");
        }

        var isOpen = _auth["DefaultAuthorizer"] is null && !operation.Security.Exists(_schemes.NamesAuthorizer);
        if (authorizer is not null && (counts || (isOpen && authorizer.Known != Schemes.None)))
        {
            operation.Security.Add(Requirement(authorizer, auth["AuthorizationScopes"]));
        }

        operation.NeedsKey |= needsKey == true;
        if (counts && needsKey == false)
        {
            _keyless.Add(operation);
        }

        _policy.Read(counts ? auth["ResourcePolicy"] : null, operation.Key);
    }

    public void ApplyDefaults(Operation operation)
    {
        var isPreflight = operation.Key.StartsWith("OPTIONS ", StringComparison.Ordinal);
        operation.NeedsKey |= _auth["ApiKeyRequired"]?.Flag == true && !_keyless.Contains(operation)
            && (!isPreflight || _auth["AddApiKeyRequiredToCorsPreflight"]?.Flag != false);
        if (_auth["DefaultAuthorizer"] is not { } authorizer
            || operation.Security.Exists(requirement => requirement.Scheme == Schemes.None || IsChosen(requirement)))
        {
            return;
        }

        if (isPreflight && (!IsRest || _auth["AddDefaultAuthorizerToCorsPreflight"]?.Flag == false))
        {
            operation.At.Note("SAM does not put the default authorizer on this `OPTIONS` route, and neither does the import");
            return;
        }

        operation.Security.Add(Requirement(authorizer, null));
    }

    public void ReadPlan()
    {
        if (_auth["UsagePlan"] is { } plan && plan.Required("CreateUsagePlan").Known is not "NONE" and var scope)
        {
            var owner = scope == "SHARED" ? "Serverless" : _api.Name;
            _api.Plans.AddPlan($"{owner}UsagePlan", plan);
            _api.Plans.AddKey($"{owner}ApiKey", $"{owner}UsagePlan", null, isEnabled: true, plan);
        }
    }

    // On a REST API SAM adds its default beside a scheme that it does not know, and such a route is then refused for having two.
    private bool IsChosen(Requirement requirement) => IsRest
        ? requirement.Scheme == Schemes.Iam || _auth["Authorizers"]?.Named(requirement.Scheme) is not null
        : _schemes.NamesAuthorizer(requirement);

    // An empty list lifts the authorizer's scopes on a REST API only.
    private Requirement Requirement(Element authorizer, Element? scopes) => new(
        authorizer.Known,
        scopes?.Texts is { } own && (IsRest || own.Count > 0) ? own
            : authorizer.Text == Schemes.Iam ? []
            : _auth["Authorizers"]?.Named(authorizer.Text)?["AuthorizationScopes"]?.Texts ?? [],
        authorizer);
}
