namespace ExtAuthz.Core.Signing;

internal enum SignatureFault
{
    Unsigned,
    Malformed,
    UnknownKey,
    WrongScope,
    Expired,
    BadBody,
    Mismatch,
}

/// <summary>The outcome of verifying a request.</summary>
/// <param name="Principal">Who signed. Only a verified request has one.</param>
/// <param name="Fault">Why there is no principal. Meaningless when there is one.</param>
/// <param name="Detail">For the operator. It holds no secret, signature or query.</param>
internal sealed record SignatureResult(SigningPrincipal? Principal, SignatureFault Fault, string Detail)
{
    public static SignatureResult Failure(SignatureFault fault, string detail) => new(null, fault, detail);
}
