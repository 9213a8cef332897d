using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Pipeline;

/// <summary>The writable side of a <see cref="CheckContext"/>. No lower folder can name this type, so only the pipeline writes.</summary>
internal sealed class PipelineContext(Request request, ApiInfo api, TimeProvider clock, Explanation? explanation = null)
    : CheckContext(request, api, clock, explanation)
{
    public Route? Route { get; private set; }

    public ApiKeyMatch ApiKeyMatch { get; private set; }

    public bool AuthorizerRan { get; set; }

    /// <summary>Each of these records what a step found, and returns that step's denial.</summary>
    public Denial? Record(StageMatch match)
    {
        Stage = match.Stage;
        Domain = match.Domain;
        if (match.Path is { } path)
        {
            Path = path;
        }

        return match.Denial;
    }

    public Denial? Record(RouteMatch match)
    {
        if (match.Route is { } route)
        {
            Route = route;
            RouteKey = route.Key;
            HasIntegration = route.Integration is not null;
            RouteScopes = route.Access.Scopes.Items;
            BackendPath = match.BackendPath!;
        }

        return match.Denial;
    }

    public Denial? Record(AuthorizerResult result, TimeSpan latency = default)
    {
        AuthorizerLatency = latency;
        CacheHit = result.CacheHit;
        Identity = result.Identity;
        if (result.Identity is null && result.Denial is null)
        {
            return new Denial(Reason.InternalError, "the authorizer gave neither an identity nor a denial");
        }

        return result.Denial;
    }

    public Denial? Record(UserInfoResult result)
    {
        UserInfo = result.Attributes;
        return result.Denial;
    }

    /// <summary>A bad key's denial is kept for later, since the authorizer's denial comes first.</summary>
    public void SetApiKey(ApiKeyMatch match)
    {
        ApiKeyMatch = match;
        ApiKey = match.Caller;
    }

    public void ForgetCaller()
    {
        Identity = null;
        UserInfo = default;
    }
}
