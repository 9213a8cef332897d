using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Headers;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Decisions;

/// <summary>
/// One config, compiled. It never changes: a reload makes another. <c>serve</c>, <c>explain</c> and <c>test</c> all decide here.
/// </summary>
internal sealed class Gateway(
    ApiConfig config, Func<AuthorizerConfig, IAuthorizer> authorizerFor, ICounters counters, LocalCounters local, TimeProvider clock)
{
    private readonly Router _router = new(config);
    private readonly NearMissGuard? _nearMisses = config.Api.AllowNearMisses ? null : new(config);
    private readonly Forwarding _forwarding = new(config);
    private readonly Dictionary<AuthorizerConfig, IAuthorizer> _authorizers = config.Authorizers.ToDictionary(each => each, authorizerFor);

    public ApiConfig Config { get; } = config;

    public UsageLimits Limits { get; } = new(config, counters, local);

    /// <summary>Forward what would be refused.</summary>
    public bool Shadow { get; init; }

    /// <summary>Never throws: whatever goes wrong is a refusal.</summary>
    public async ValueTask<Decision> DecideAsync(Request request, Explanation? explanation = null)
    {
        var check = new Check(request, Config.Api, clock, explanation);
        try
        {
            if (await RunStagesAsync(check) is not { } refusal)
            {
                return Allow(check);
            }

            // The request goes on, so its backend should still learn who is calling.
            if (Shadow && refusal.Reason != Reason.Preflight && check is { Route: { } route, AuthorizerRan: false }
                && await AuthorizeAsync(check, route) is not null)
            {
                check.Identity = null;
            }

            return Refuse(check, refusal);
        }
        catch (Exception error)
        {
            return Refuse(check, Unexpected(error));
        }
    }

    public Decision Refuse(Request request, Refusal refusal) => Refuse(new Check(request, Config.Api, clock), refusal);

    private async ValueTask<Refusal?> RunStagesAsync(Check check)
    {
        var refusal = _router.CheckMethodAndPath(check)
            ?? _router.FindStage(check)
            ?? _router.FindRoute(check)
            ?? Config.Api.Cors?.AnswerPreflight(check)
            ?? _router.RequireRoute(check);
        if (refusal is not null)
        {
            return refusal;
        }

        var route = check.Route!;
        return _nearMisses?.Check(check, route)
            ?? await Limits.ThrottleRouteAsync(check, route)
            ?? Rule.CheckAll(Config.Api.Require, check)
            ?? InvokePermission.CheckDenies(check, route)
            ?? await AuthorizeAsync(check, route)
            ?? Scopes.Check(check, route)
            ?? (route.UsesUserInfo ? await _authorizers[route.Authorizer!].LoadUserInfoAsync(check) : null)
            ?? Rule.CheckAll(route.Rules, check)
            ?? await Limits.AdmitApiKeyAsync(check, route);
    }

    private async ValueTask<Refusal?> AuthorizeAsync(Check check, Route route)
    {
        check.AuthorizerRan = true;
        check.Explanation?.Note("authorizer", route.Authorizer is { } named ? $"{named.Name} ({named.Type})" : "none: the route is open");
        return (route.Authorizer is { } authorizer ? await _authorizers[authorizer].AuthorizeAsync(check, route) : null)
            ?? InvokePermission.Check(check, route);
    }

    private Decision Allow(Check check)
    {
        // No stage objected, but silence alone must never allow: an authorizer has to have named the caller.
        if (check.Route is null || (check.Route.Authorizer is not null && check.Identity is null))
        {
            throw new InvalidOperationException("A check passed without a route or an identity.");
        }

        var forward = _forwarding.For(check);
        return Forwarding.CheckSize(forward) is { } refusal
            ? Refuse(check, refusal)
            : new Decision(check, 200, Reason.Allowed, null, forward);
    }

    private Decision Refuse(Check check, Refusal refusal)
    {
        var reply = refusal.Reason == Reason.Preflight ? new Reply(204, "", []) : check.ApiType.Reply(refusal, check);
        Config.Api.Cors?.AddTo(reply.Headers, check.Request, isPreflight: refusal.Reason == Reason.Preflight);

        // With integrations, a request that has no route has nowhere to go.
        var lifted = Shadow && refusal.Reason != Reason.Preflight && (check.Route is not null || Config.Integrations.Count == 0);
        return new Decision(check, reply.Status, refusal.Reason, refusal.Detail, lifted ? ForwardAnyway(check, refusal) : reply);
    }

    private Forward ForwardAnyway(Check check, Refusal refusal)
    {
        // A function's policy is its whole verdict on the caller, so one that refuses has vouched for nobody.
        var vouched = !(check.Identity is FunctionIdentity && refusal.Reason == Reason.PolicyDenied);
        if (!vouched || refusal.Reason == Reason.InternalError || refusal.Reason == Reason.AuthorizerFailed)
        {
            (check.Identity, check.UserInfo) = (null, default);
        }

        // Envoy would answer 500 to headers that do not fit.
        var forward = _forwarding.For(check, withMappings: refusal.Reason != Reason.InternalError);
        return Forwarding.CheckSize(forward) is null ? forward : _forwarding.For(check, withMappings: false);
    }

    // An exception's message may quote a token, so only its type and place are told.
    private static Refusal Unexpected(Exception error) => error is OperationCanceledException
        ? new Refusal(Reason.Cancelled, "the caller hung up before the check ended")
        : new Refusal(Reason.InternalError, $"{error.GetType().Name} {error.StackTrace?.Split('\n')[0].Trim()}");
}
