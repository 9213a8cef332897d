using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Context;

namespace ExtAuthz.Fuzz;

/// <summary>Takes the place of an authorizer that would call out. A target never opens a socket.</summary>
internal sealed class StandInAuthorizer(Func<CheckContext, AuthorizerResult> authorize) : IAuthorizer
{
    public Func<CheckContext, Task<UserInfoResult>>? LoadUserInfo { get; init; }

    public ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context) => ValueTask.FromResult(authorize(context));

    public ValueTask<UserInfoResult> LoadUserInfoAsync(CheckContext context) => new(LoadUserInfo!(context));
}
