using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Authorizers;

internal interface IAuthorizer
{
    /// <summary>Refuses, or sets <see cref="Check.Identity"/>. Completes at once when a cache has the answer.</summary>
    ValueTask<Refusal?> AuthorizeAsync(Check check, Route route);

    /// <summary>Refuses, or sets <see cref="Check.UserInfo"/>. Only a token authorizer is asked.</summary>
    ValueTask<Refusal?> LoadUserInfoAsync(Check check) => throw new NotSupportedException();
}
