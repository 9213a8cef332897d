using ExtAuthz.Core.Functions;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>
/// The five authorizer events. See
/// https://docs.aws.amazon.com/apigateway/latest/developerguide/http-api-lambda-authorizer.html and
/// https://docs.aws.amazon.com/apigateway/latest/developerguide/api-gateway-lambda-authorizer-input.html.
/// </summary>
internal static class LambdaEvents
{
    public static void WriteHttpV2(EventBuilder builder, string[] identityValues)
    {
        builder.Json.WriteString("version", "2.0");
        builder.Json.WriteString("type", "REQUEST");
        builder.Json.WriteString("routeArn", builder.Context.Resource);
        builder.Json.WriteStringArray("identitySource", identityValues);
        builder.WriteHttpV2Request();
        builder.RequestContext.WriteHttpV2();
    }

    public static void WriteHttpV1(EventBuilder builder, string[] identityValues)
    {
        var joinedValues = string.Join(',', identityValues);
        builder.Json.WriteString("version", "1.0");
        builder.Json.WriteString("type", "REQUEST");
        builder.Json.WriteString("methodArn", builder.Context.Resource);
        builder.Json.WriteString("identitySource", joinedValues);
        builder.Json.WriteString("authorizationToken", joinedValues);

        // Empty in recordings from AWS, although its documentation shows the route's path.
        builder.Json.WriteString("resource", "");
        builder.WriteHttpV1Request();
        builder.RequestContext.WriteHttpV1OrRest();
    }

    public static void WriteRestRequest(EventBuilder builder)
    {
        builder.Json.WriteString("type", "REQUEST");
        builder.Json.WriteString("methodArn", builder.Context.Resource);
        builder.WriteRestRequest();
        builder.RequestContext.WriteHttpV1OrRest();
    }

    public static void WriteRestToken(EventBuilder builder, string[] identityValues)
    {
        builder.Json.WriteString("type", "TOKEN");
        builder.Json.WriteString("authorizationToken", identityValues[0]);
        builder.Json.WriteString("methodArn", builder.Context.Resource);
    }

    public static void WriteConnect(EventBuilder builder)
    {
        builder.Json.WriteString("type", "REQUEST");
        builder.Json.WriteString("methodArn", builder.Context.Resource);
        builder.WriteConnectRequest();
        builder.RequestContext.WriteConnect();
    }
}
