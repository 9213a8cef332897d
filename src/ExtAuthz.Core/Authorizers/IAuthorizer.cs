using ExtAuthz.Core.Context;

namespace ExtAuthz.Core.Authorizers;

/// <summary>A running authorizer, with its caches and connections. It reads the context and never keeps it.</summary>
internal interface IAuthorizer
{
    /// <summary>Completes at once when a cache has the answer.</summary>
    ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context);

    /// <summary>Called after <see cref="AuthorizeAsync"/>, and only if <see cref="AuthorizerConfig.CanLoadUserInfo"/> is true.</summary>
    ValueTask<UserInfoResult> LoadUserInfoAsync(CheckContext context) => throw new NotSupportedException();
}
