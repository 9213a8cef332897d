using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Forwarding;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.NearMisses;
using ExtAuthz.Core.Permissions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Scopes;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Pipeline;

/// <summary>
/// One config, compiled. It never changes: a reload makes another. <c>serve</c>, <c>explain</c> and <c>test</c> all decide here.
/// </summary>
/// <param name="config">Must be complete.</param>
/// <param name="authorizerFor">Gives each authorizer's running instance.</param>
/// <param name="counters">For throttles and quotas: Redis, or else <paramref name="local"/>.</param>
/// <param name="local">This replica's own counters.</param>
/// <param name="clock">For expiry and deadlines.</param>
/// <param name="shadow">Forward what would be denied.</param>
/// <param name="functions">Null where no function backend is ever called.</param>
internal sealed class Gateway(
    ApiConfig config,
    Func<AuthorizerConfig, IAuthorizer> authorizerFor,
    ICounters counters,
    LocalCounters local,
    TimeProvider clock,
    bool shadow = false,
    FunctionBackends? functions = null)
{
    private readonly Router _router = new(config.Api, config.Stages, config.Domains, config.Routes);
    private readonly NearMissGuard? _nearMisses = config.Api.AllowNearMisses
        ? null
        : new(config.Routes, config.Stages, config.Domains.Mappings, config.ApiKeys, config.Api.ResourcePolicy, config.Api.Require);

    private readonly InvokePermission _policies = new(config.Api.ResourcePolicy);
    private readonly Dictionary<AuthorizerConfig, IAuthorizer> _authorizers = config.Authorizers.ToDictionary(each => each, authorizerFor);
    private readonly DecisionBuilder _decisions = new(config, shadow, functions);
    private readonly RouteThrottler _routeThrottler = new(counters, local);
    private readonly ApiKeyLookup _apiKeys = new(config.Api.ApiKeySource, config.ApiKeys);
    private readonly UsagePlanMeter _usagePlans = new(counters);

    public ApiConfig Config { get; } = config;

    /// <summary>Never throws: whatever goes wrong is a denial.</summary>
    public async ValueTask<Decision> DecideAsync(Request request, Explanation? explanation = null)
    {
        var context = new PipelineContext(request, Config.Api, clock, explanation);
        try
        {
            return await RunStepsAsync(context);
        }
        catch (Exception error)
        {
            return _decisions.Deny(context, Unexpected(error));
        }
    }

    /// <summary>Denies a request that cannot be checked at all.</summary>
    public Decision Deny(Request request, Denial denial) => _decisions.Deny(new PipelineContext(request, Config.Api, clock), denial);

    // An exception's message may quote a token, so only its type and place are reported.
    private static Denial Unexpected(Exception error)
    {
        if (error is OperationCanceledException)
        {
            return new Denial(Reason.Cancelled, "the caller hung up before the check ended");
        }

        var place = error.StackTrace?.Split('\n')[0].Trim();
        return new Denial(Reason.InternalError, $"{error.GetType().Name} {place}");
    }

    private static void NoteCredentials(PipelineContext context)
    {
        if (context.Explanation is not { } explanation || context.Route?.Authorizer is not { } authorizer)
        {
            return;
        }

        var secretSources = authorizer.CredentialSources.Where(source => source.MayBeSecret);
        explanation.Credentials.AddRange(secretSources.Select(source => source.Read(context).Text).OfType<string>());
    }

    /// <summary>The steps of a check, in order. The first denial ends it.</summary>
    private async ValueTask<Decision> RunStepsAsync(PipelineContext context)
    {
        var denial = _router.CheckMethodAndPath(context)
            ?? context.Record(_router.FindStage(context))
            ?? context.Record(_router.FindRoute(context));
        NoteCredentials(context);
        if (denial is null && Config.Api.Cors is { } cors && CorsPolicy.IsOwnPreflight(context))
        {
            return DecisionBuilder.AnswerPreflight(context, cors);
        }

        if (denial is not null || context.Route is not { } route)
        {
            return _decisions.Deny(context, denial ?? _router.NoRoute(context));
        }

        context.SetApiKey(_apiKeys.Find(context, route));
        denial = _nearMisses?.Check(context, route)
            ?? await _routeThrottler.CheckAsync(context, route)
            ?? Rule.CheckAll(Config.Api.Require, context)
            ?? _policies.CheckDenies(context, route)
            ?? await AuthorizeAsync(context, route)
            ?? _nearMisses?.CheckPolicies(context, route)
            ?? UseAuthorizersApiKey(context, route)
            ?? ScopeCheck.Check(context)
            ?? (route.UsesUserInfo ? await LoadUserInfoAsync(context, route) : null)
            ?? Rule.CheckAll(route.Access.AuthorizerRules, context)
            ?? Rule.CheckAll(route.Access.Rules, context)
            ?? context.ApiKeyMatch.Denial;
        if (denial is not null)
        {
            return await DenyAsync(context, route, denial);
        }

        var forward = _decisions.BuildForward(context);
        denial = ForwardBuilder.CheckSize(forward) ?? await CountUsageAsync(context, route);
        return denial is null ? _decisions.Allow(context, forward) : _decisions.Deny(context, denial);
    }

    private async ValueTask<Denial?> AuthorizeAsync(PipelineContext context, Route route)
    {
        context.AuthorizerRan = true;
        if (route.Authorizer is not { } authorizer)
        {
            context.Explanation?.Note("authorizer", "none: the route is open");
            return _policies.Check(context, route);
        }

        context.Explanation?.Note("authorizer", $"{authorizer.Name} ({authorizer.Type})");
        var started = clock.GetTimestamp();
        var result = await _authorizers[authorizer].AuthorizeAsync(context);
        return context.Record(result, clock.GetElapsedTime(started)) ?? _policies.Check(context, route);
    }

    private Denial? UseAuthorizersApiKey(PipelineContext context, Route route)
    {
        if (context.Identity?.UsageIdentifierKey is null)
        {
            return null;
        }

        var headerKey = context.ApiKeyMatch.Key;
        context.SetApiKey(_apiKeys.Find(context, route));

        // `api.require` saw the header's key, and must hold for the key that replaces it too.
        var wasReplaced = headerKey is not null && headerKey != context.ApiKeyMatch.Key;
        return wasReplaced ? Rule.CheckAll(Config.Api.Require, context) : null;
    }

    private async ValueTask<Denial?> LoadUserInfoAsync(PipelineContext context, Route route) =>
        context.Record(await _authorizers[route.Authorizer!].LoadUserInfoAsync(context));

    // The last step, so that only a request that will be forwarded spends quota.
    private ValueTask<Denial?> CountUsageAsync(PipelineContext context, Route route)
    {
        if (context.ApiKeyMatch.Key is not { } key)
        {
            return ValueTask.FromResult<Denial?>(null);
        }

        context.Request.Caller?.HungUp.ThrowIfCancellationRequested();
        return _usagePlans.CountAsync(context, route, key, _routeThrottler.DeferredLimit(context, route));
    }

    private async ValueTask<Decision> DenyAsync(PipelineContext context, Route route, Denial denial)
    {
        // In shadow mode the request goes on, so its backend should still learn who is calling.
        if (shadow && !context.AuthorizerRan && await AuthorizeAsync(context, route) is not null)
        {
            context.ForgetCaller();
        }

        return _decisions.Deny(context, denial);
    }
}
