using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Forwarding;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Pipeline;

/// <summary>Turns the end of a check into its decision: a forward, a direct answer or a denial.</summary>
internal sealed class DecisionBuilder(ApiConfig config, bool shadow, FunctionBackends? functions)
{
    private readonly CorsPolicy? _cors = config.Api.Cors;
    private readonly ForwardBuilder _forwards = new(config.Routes, config.Api.Cors, config.Api.IdentityToken);

    public Forward BuildForward(PipelineContext context)
    {
        // No step objected, but that alone must never allow: an authorizer has to have named the caller.
        if (context.Route is null || (context.Route.Authorizer is not null && context.Identity is null))
        {
            throw new InvalidOperationException("A check passed without a route or an identity.");
        }

        return _forwards.BuildAllow(context, context.Route);
    }

    public Decision Allow(PipelineContext context, Forward forward)
    {
        var decision = Admit(context, Describe(context, 200, Reason.Allowed, detail: null, forward), forward);
        return decision.Outcome is Reply mock ? decision with { Status = mock.Status } : decision;
    }

    public static Decision AnswerPreflight(PipelineContext context, CorsPolicy cors)
    {
        var answer = new DirectAnswer(204, Body: "", cors.ResponseHeaders(context.Request));
        return Describe(context, answer.Status, Reason.Preflight, cors.DescribePreflight(context.Request), answer);
    }

    public Decision Deny(PipelineContext context, Denial denial)
    {
        var response = context.Route?.Authorizer?.ResponseFor(denial.Reason, context) ?? DenialReplies.UsualResponse(denial, context);
        var takesSignature = context.Route?.Authorizer is { ProvidesAwsPrincipal: true };
        var reply = config.Responses.Build(response, ResponseTypes.Of(denial.Reason, response.Status, takesSignature, context), context);

        // A header that `responses` sets wins.
        var corsHeaders = _cors?.ResponseHeaders(context.Request) ?? [];
        reply.Headers.AddRange(corsHeaders.FindAll(header => !reply.Headers.Exists(set => set.Name == header.Name)));

        // With integrations, a request that has no route has nowhere to go.
        var hasBackend = context.Route is not null || config.Integrations.Count == 0;
        if (!shadow || !hasBackend)
        {
            return Describe(context, reply.Status, denial.Reason, denial.Detail, reply);
        }

        var forward = ForwardInShadow(context, denial);
        return Admit(context, Describe(context, reply.Status, denial.Reason, denial.Detail, forward), forward);
    }

    private static Decision Describe(PipelineContext context, int status, Reason reason, string? detail, Outcome outcome) =>
        new(status, reason, detail, outcome)
        {
            Method = context.Request.Method,
            Path = context.WirePath,
            Stage = context.Stage?.Name,
            Route = context.Route?.Key.Text,
            Authorizer = context.Route?.Authorizer?.Name,
            Principal = context.Identity?.Principal,
            Integration = context.Route?.Integration?.Name,
            IntegrationAddress = context.Route?.Integration?.Address,
            BackendId = context.Route?.Integration?.BackendId,
            BackendPath = context.BackendPath,
            CacheHit = context.CacheHit,
        };

    /// <summary>For a request that may reach its integration: adds a mock's answer, or a function's invocation.</summary>
    private Decision Admit(PipelineContext context, Decision decision, Forward forward)
    {
        if (context.Route?.Integration is MockIntegration mock)
        {
            return decision with { Outcome = mock.Answer(context, _cors?.ResponseHeaders(context.Request)) };
        }

        if (context.Route?.Integration is not LambdaIntegration function || functions is null)
        {
            return decision;
        }

        var invocation = new Invocation(context, forward)
        {
            Integration = function,
            Client = functions.For(function, context.Stage!),
            Responses = config.Responses,
            RewrittenPath = context.Route.BackendPath.IsRewritten ? context.BackendPath : null,
        };
        return decision with { Invocation = invocation };
    }

    private Forward ForwardInShadow(PipelineContext context, Denial denial)
    {
        // A function's policy is its whole verdict on the caller, so one that denies has vouched for nobody.
        var authorizerDenied = denial.Reason == Reason.PolicyDenied && context.Identity is { AuthorizerDecidesAccess: true };

        // A token can still turn out to be expired or revoked while userInfo is called.
        var isUnauthenticated = denial.Reason.Status == 401;
        if (authorizerDenied || isUnauthenticated || denial.Reason is Reason.InternalError or Reason.AuthorizerFailed)
        {
            context.ForgetCaller();
        }

        if (denial.Reason != Reason.InternalError)
        {
            var forward = _forwards.BuildShadowed(context, context.Route, withMappings: true);

            // Envoy would answer 500 to headers that do not fit.
            if (ForwardBuilder.CheckSize(forward) is null)
            {
                return forward;
            }
        }

        return _forwards.BuildShadowed(context, context.Route, withMappings: false);
    }
}
