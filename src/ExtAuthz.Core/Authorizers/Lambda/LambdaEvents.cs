using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Functions;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The members of each event, field for field as API Gateway sends them.</summary>
internal static class LambdaEvents
{
    private static readonly string[] NullIdentityMembers =
    [
        "accessKey", "accountId", "caller", "cognitoAmr", "cognitoAuthenticationProvider", "cognitoAuthenticationType", "cognitoIdentityId",
        "cognitoIdentityPoolId", "principalOrgId", "user", "userArn",
    ];

    public static void Http2(EventWriter parts)
    {
        var (context, request) = (parts.Context, parts.Context.Request);
        parts.Write(("version", "2.0"), ("type", "REQUEST"), ("routeArn", context.Resource));
        parts.Array("identitySource", parts.Sources);
        parts.Write(("routeKey", parts.Route.Text), ("rawPath", parts.PathWithStage), ("rawQueryString", request.Query));
        if (parts.Headers.Contains("cookie"))
        {
            parts.Array("cookies", parts.Headers["cookie"].SelectMany(line => line.Split("; ", StringSplitOptions.RemoveEmptyEntries)));
        }

        parts.Map("headers", parts.Headers.Where(header => header.Key != "cookie").Select(Joined));
        parts.Map("queryStringParameters", context.Query.Select(Joined), evenIfEmpty: false);
        parts.Map("pathParameters", parts.PathParameters, evenIfEmpty: false);
        parts.Map("stageVariables", parts.StageVariables, evenIfEmpty: false);
        parts.Object("requestContext", () =>
        {
            WriteApi(parts);
            if (context.ClientCertificate is not null)
            {
                parts.Object("authentication", parts.ClientCertificate);
            }

            parts.Object("http", () => parts.Write(
                ("method", request.Method), ("path", parts.PathWithStage), ("protocol", CheckContext.Protocol),
                ("sourceIp", context.SourceIp ?? ""), ("userAgent", context.UserAgent ?? "")));
            parts.Write(
                ("requestId", context.RequestId), ("routeKey", parts.Route.Text), ("stage", context.Stage!.Name),
                ("time", context.RequestTime));
            parts.Now("timeEpoch");
        });
    }

    public static void Http1(EventWriter parts)
    {
        var (context, sources) = (parts.Context, string.Join(',', parts.Sources));
        parts.Write(
            ("version", "1.0"), ("type", "REQUEST"), ("methodArn", context.Resource), ("identitySource", sources),
            ("authorizationToken", sources),
            ("resource", ""), ("path", parts.PathWithStage), ("httpMethod", context.Request.Method));
        parts.Map(
            "headers", parts.Headers.SelectMany(header => parts.Spelling.InVersion1(header.Key), (header, name) => (name, header.Last())));
        parts.Map("queryStringParameters", context.Query.Select(parameter => (parameter.Key, parameter.Last())));
        WriteMapsAndContext(parts);
    }

    public static void RestRequest(EventWriter parts)
    {
        parts.Write(
            ("type", "REQUEST"), ("methodArn", parts.Context.Resource), ("resource", parts.Route.Path), ("path", parts.Path),
            ("httpMethod", parts.Context.Request.Method));
        parts.HeadersAndQuery();
        WriteMapsAndContext(parts);
    }

    public static void RestToken(EventWriter parts) =>
        parts.Write(("type", "TOKEN"), ("authorizationToken", parts.Sources[0]), ("methodArn", parts.Context.Resource));

    public static void Connect(EventWriter parts)
    {
        var context = parts.Context;
        parts.Write(("type", "REQUEST"), ("methodArn", context.Resource));
        parts.HeadersAndQuery();
        parts.Map("stageVariables", parts.StageVariables);
        parts.Object("requestContext", () =>
        {
            parts.Write(
                ("routeKey", "$connect"), ("eventType", "CONNECT"), ("messageDirection", "IN"), ("extendedRequestId", context.RequestId),
                ("requestId", context.RequestId), ("requestTime", context.RequestTime), ("stage", context.Stage!.Name),
                ("domainName", context.Request.Host), ("connectionId", ShortId.New()), ("apiId", context.Api.Id));
            parts.Now("requestTimeEpoch");
            parts.Now("connectedAt");
            parts.Object("identity", () =>
            {
                parts.Write(("sourceIp", context.SourceIp ?? ""));
                parts.ClientCertificate();
            });
        });
    }

    private static void WriteMapsAndContext(EventWriter parts)
    {
        var context = parts.Context;
        parts.Map("pathParameters", parts.PathParameters);
        parts.Map("stageVariables", parts.StageVariables);
        parts.Object("requestContext", () =>
        {
            WriteApi(parts);
            parts.Write(("extendedRequestId", context.RequestId), ("httpMethod", context.Request.Method));
            parts.Object("identity", () =>
            {
                parts.Write([.. NullIdentityMembers.Select(name => (name, (string?)null))]);
                parts.Write(("sourceIp", context.SourceIp ?? ""), ("userAgent", context.UserAgent));
                if (context.ApiType == ApiType.Rest && context.ApiKey is { } apiKey)
                {
                    parts.Write(("apiKey", apiKey.Value), ("apiKeyId", apiKey.Id));
                }

                parts.ClientCertificate();
            });
            parts.Write(
                ("path", parts.PathWithStage), ("protocol", CheckContext.Protocol), ("requestId", context.RequestId),
                ("requestTime", context.RequestTime),
                ("resourceId", parts.Route.Text), ("resourcePath", parts.Route.Path), ("stage", context.Stage!.Name));
            parts.Now("requestTimeEpoch");
        });
    }

    private static void WriteApi(EventWriter parts) => parts.Write(
        ("accountId", parts.Context.Api.AccountId), ("apiId", parts.Context.Api.Id), ("domainName", parts.Context.Request.Host),
        ("domainPrefix", parts.Context.DomainPrefix));

    private static (string, string) Joined(IGrouping<string, string> repeats) => (repeats.Key, string.Join(',', repeats));
}
