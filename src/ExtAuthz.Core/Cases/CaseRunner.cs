using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Cases;

/// <summary>
/// Runs cases through the real gateway, one at a time. Only what would come from outside is replaced, by authorizers that
/// believe the case and that <c>serve</c> never builds.
/// </summary>
internal sealed class CaseRunner
{
    private readonly LocalCounters _counters;
    private readonly Gateway _gateway;
    private CaseCredentials? _credentials;

    public CaseRunner(ApiConfig config, TimeProvider clock)
    {
        _counters = new LocalCounters(clock);
        _gateway = new Gateway(config, authorizer => new CaseAuthorizer(authorizer, this), _counters, _counters, clock);
    }

    private CaseCredentials Credentials => _credentials ?? throw new InvalidOperationException("No case is running.");

    /// <summary>Each case starts with full buckets and quotas.</summary>
    public ValueTask<Decision> RunAsync(TestCase testCase, Explanation? explanation = null)
    {
        _credentials = testCase.Credentials;
        _counters.Clear();
        return _gateway.DecideAsync(testCase.Request, explanation);
    }

    private sealed class CaseAuthorizer(AuthorizerConfig config, CaseRunner runner) : IAuthorizer
    {
        public ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context) =>
            ValueTask.FromResult(config.AuthorizeCase(runner.Credentials, context));

        public ValueTask<UserInfoResult> LoadUserInfoAsync(CheckContext context)
        {
            if (runner.Credentials.UserInfo is not { } given)
            {
                return ValueTask.FromResult(UserInfoResult.Denied(new Denial(Reason.UserInfoUnavailable, "the case has no `userInfo`")));
            }

            // A case need not repeat the subject.
            var attributes = new Value(given);
            var denial = attributes["sub"].IsMissing ? null : UserInfoSubject.Check(attributes, context.Identity!);
            return ValueTask.FromResult(new UserInfoResult(attributes, denial));
        }
    }
}
