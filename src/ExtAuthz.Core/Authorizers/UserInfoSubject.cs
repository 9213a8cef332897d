using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers;

internal static class UserInfoSubject
{
    /// <summary>Attributes count only for the token's own subject (OpenID Connect Core, section 5.3.2).</summary>
    public static Denial? Check(Value attributes, Identity identity)
    {
        var subject = attributes["sub"].Scalar;
        if (subject is null || subject != identity.TokenClaims["sub"].Scalar)
        {
            return new Denial(Reason.UserInfoRejected, "the `sub` of userInfo is not the token's");
        }

        return null;
    }
}
