using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Core.Authorizers.Iam;

/// <summary>Finds out who signed. What they may do is for <see cref="InvokePermission"/>.</summary>
internal sealed class IamAuthorizer(IamConfig config) : IAuthorizer
{
    private readonly SignatureVerifier _verifier = new(config.Principals, config.Region, config.MaxBodyBytes);

    public ValueTask<Refusal?> AuthorizeAsync(Check check, Route route)
    {
        var request = check.Request;
        var signed = new SignedRequest(request.Method, check.WirePath, request.Query, request.Header, request.Body);
        var result = _verifier.Verify(signed, check.Now);
        if (result.Principal is not { } principal)
        {
            return new(new Refusal(ReasonFor(result.Fault), result.Detail));
        }

        check.Identity = config.IdentityOf(principal);
        check.Explanation?.Add("signature", result.Detail);
        return default;
    }

    private static Reason ReasonFor(SignatureFault fault) => fault switch
    {
        SignatureFault.Unsigned => Reason.MissingIdentity,
        SignatureFault.Malformed or SignatureFault.WrongScope => Reason.MalformedToken,
        SignatureFault.UnknownKey => Reason.UnknownKey,
        SignatureFault.Expired => Reason.SignatureExpired,
        SignatureFault.BadBody => Reason.BadBody,
        _ => Reason.BadSignature,
    };
}
