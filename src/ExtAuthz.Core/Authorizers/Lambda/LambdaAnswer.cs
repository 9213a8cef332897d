using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The outcome of one call: an identity or a denial.</summary>
internal sealed record LambdaAnswer(LambdaIdentity? Identity, Denial? Denial)
{
    /// <summary>The size of the function's response, from which the cache estimates memory.</summary>
    public int ResponseBytes { get; init; }

    public bool IsFailure => Denial?.Reason == Reason.AuthorizerFailed;

    /// <summary>API Gateway caches allows and denials, but neither a 401 nor a failure.</summary>
    public bool IsCacheable => Identity is not null || Denial?.Reason == Reason.AuthorizerDenied;

    /// <summary>The <c>result</c> label in metrics and spans.</summary>
    public string ResultLabel
    {
        get
        {
            if (Identity is not null)
            {
                return Identity.Policy is null ? "allowed" : "policy";
            }

            return Denial?.Reason switch
            {
                Reason.AuthorizerDenied => "denied",
                Reason.AuthorizerUnauthorized => "unauthorized",
                _ => "failed",
            };
        }
    }

    public static LambdaAnswer Identified(LambdaIdentity identity) => new(identity, Denial: null);

    public static LambdaAnswer Denied(Reason reason, string detail) => new(Identity: null, new Denial(reason, detail));

    public static LambdaAnswer Failure(string cause) => Denied(Reason.AuthorizerFailed, $"the function failed: {cause}");

    public AuthorizerResult ToResult(Explanation? explanation)
    {
        if (Identity is null)
        {
            return new AuthorizerResult(Denial!);
        }

        var kind = Identity.Policy is null ? "`isAuthorized: true`" : "with a policy";
        explanation?.Add("function", $"answered {kind}, and the context {Identity.FunctionContext.Text}");
        return new AuthorizerResult(Identity);
    }
}
