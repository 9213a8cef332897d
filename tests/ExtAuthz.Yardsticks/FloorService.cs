using Envoy.Service.Auth.V3;
using Grpc.Core;

namespace ExtAuthz.Yardsticks;

/// <summary>What the transport alone costs: every check gets the smallest allow that Envoy can route.</summary>
internal sealed class FloorService : Authorization.AuthorizationBase
{
    private readonly Task<CheckResponse> _answer = Task.FromResult(Answers.Allow("x-auth-route", "$default"));

    public override Task<CheckResponse> Check(CheckRequest request, ServerCallContext context) => _answer;
}
