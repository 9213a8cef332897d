using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Core.Authorizers.Iam;

/// <summary>Finds out who signed a request. The policy step then decides what that principal may call.</summary>
internal sealed class IamAuthorizer(IamConfig config, SignatureVerifier verifier) : IAuthorizer
{
    public ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context)
    {
        var request = context.Request;
        var signed = new SignedRequest(request.Method, context.WirePath, request.Query, request.Header, request.Body)
        {
            ProxySendsBodies = context.HasIntegration,
            BodyCameAsText = request.BodyCameAsText,
        };
        var result = verifier.Verify(signed, context.Now);
        if (result.Principal is not { } principal)
        {
            return ValueTask.FromResult(new AuthorizerResult(new Denial(ReasonFor(result.Fault), result.Detail)));
        }

        context.Explanation?.Add("signature", result.Detail);
        return ValueTask.FromResult(new AuthorizerResult(config.IdentityOf(principal)));
    }

    private static Reason ReasonFor(SignatureFault fault) => fault switch
    {
        SignatureFault.Unsigned => Reason.MissingIdentity,
        SignatureFault.Malformed or SignatureFault.WrongScope => Reason.MalformedToken,
        SignatureFault.UnknownKey => Reason.UnknownKey,
        SignatureFault.Expired => Reason.SignatureExpired,
        SignatureFault.BadBody => Reason.BadBody,
        SignatureFault.Mismatch => Reason.BadSignature,
    };
}
