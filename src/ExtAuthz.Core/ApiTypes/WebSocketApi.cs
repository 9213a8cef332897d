using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.ApiTypes;

/// <summary>A handshake is refused in a REST API's words.</summary>
internal sealed class WebSocketApi() : RestApi("websocket")
{
    public override string NewRequestId() => NewShortId();

    public override string MethodArn(Check check, string method) => $"{check.Api.Arn}/{check.Stage?.Name}/$connect";

    // API Gateway has no token authorizer here, and so no rule of its own.
    public override string? CognitoTokenUse(Route route) => null;

    public override FunctionProtocol ProtocolOf(LambdaConfig config) => FunctionProtocol.Connect;
}
