using ExtAuthz.Core.ApiTypes;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The members of each event, field for field as API Gateway sends them.</summary>
internal static class FunctionEvents
{
    private static readonly string[] NullIdentityMembers =
    [
        "accessKey", "accountId", "caller", "cognitoAmr", "cognitoAuthenticationProvider", "cognitoAuthenticationType", "cognitoIdentityId",
        "cognitoIdentityPoolId", "principalOrgId", "user", "userArn",
    ];

    public static void Http2(EventParts parts)
    {
        var (check, request) = (parts.Check, parts.Check.Request);
        parts.Write(("version", "2.0"), ("type", "REQUEST"), ("routeArn", check.Resource));
        parts.Array("identitySource", parts.Sources);
        parts.Write(("routeKey", parts.Route.Key.Text), ("rawPath", parts.PathWithStage), ("rawQueryString", request.Query));
        if (parts.Headers.Contains("cookie"))
        {
            parts.Array("cookies", parts.Headers["cookie"].SelectMany(line => line.Split("; ", StringSplitOptions.RemoveEmptyEntries)));
        }

        parts.Map("headers", parts.Headers.Where(header => header.Key != "cookie").Select(Joined));
        parts.Map("queryStringParameters", check.Query.Select(Joined), evenIfEmpty: false);
        parts.Map("pathParameters", parts.PathParameters, evenIfEmpty: false);
        parts.Map("stageVariables", parts.StageVariables, evenIfEmpty: false);
        parts.Object("requestContext", () =>
        {
            WriteApi(parts);
            if (check.ClientCertificate is not null)
            {
                parts.Object("authentication", parts.ClientCertificate);
            }

            parts.Object("http", () => parts.Write(
                ("method", request.Method), ("path", parts.PathWithStage), ("protocol", EventParts.Protocol),
                ("sourceIp", check.SourceIp ?? ""), ("userAgent", check.UserAgent ?? "")));
            parts.Write(
                ("requestId", check.RequestId), ("routeKey", parts.Route.Key.Text), ("stage", check.Stage!.Name),
                ("time", EventParts.Time(check.Now)));
            parts.Now("timeEpoch");
        });
    }

    public static void Http1(EventParts parts)
    {
        var (check, sources) = (parts.Check, string.Join(',', parts.Sources));
        parts.Write(
            ("version", "1.0"), ("type", "REQUEST"), ("methodArn", check.Resource), ("identitySource", sources),
            ("authorizationToken", sources),
            ("resource", ""), ("path", parts.PathWithStage), ("httpMethod", check.Request.Method));
        parts.Map(
            "headers", parts.Headers.SelectMany(header => parts.Spelling.InVersion1(header.Key), (header, name) => (name, header.Last())));
        parts.Map("queryStringParameters", check.Query.Select(parameter => (parameter.Key, parameter.Last())));
        WriteMapsAndContext(parts);
    }

    public static void RestRequest(EventParts parts)
    {
        parts.Write(
            ("type", "REQUEST"), ("methodArn", parts.Check.Resource), ("resource", parts.Route.Key.Path), ("path", parts.Path),
            ("httpMethod", parts.Check.Request.Method));
        parts.HeadersAndQuery();
        WriteMapsAndContext(parts);
    }

    public static void RestToken(EventParts parts) =>
        parts.Write(("type", "TOKEN"), ("authorizationToken", parts.Sources[0]), ("methodArn", parts.Check.Resource));

    public static void Connect(EventParts parts)
    {
        var check = parts.Check;
        parts.Write(("type", "REQUEST"), ("methodArn", check.Resource));
        parts.HeadersAndQuery();
        parts.Map("stageVariables", parts.StageVariables);
        parts.Object("requestContext", () =>
        {
            parts.Write(
                ("routeKey", "$connect"), ("eventType", "CONNECT"), ("messageDirection", "IN"), ("extendedRequestId", check.RequestId),
                ("requestId", check.RequestId), ("requestTime", EventParts.Time(check.Now)), ("stage", check.Stage!.Name),
                ("domainName", check.Request.Host), ("connectionId", ApiType.NewShortId()), ("apiId", check.Api.Id));
            parts.Now("requestTimeEpoch");
            parts.Now("connectedAt");
            parts.Object("identity", () =>
            {
                parts.Write(("sourceIp", check.SourceIp ?? ""));
                parts.ClientCertificate();
            });
        });
    }

    private static void WriteMapsAndContext(EventParts parts)
    {
        var check = parts.Check;
        parts.Map("pathParameters", parts.PathParameters);
        parts.Map("stageVariables", parts.StageVariables);
        parts.Object("requestContext", () =>
        {
            WriteApi(parts);
            parts.Write(("extendedRequestId", check.RequestId), ("httpMethod", check.Request.Method));
            parts.Object("identity", () =>
            {
                parts.Write([.. NullIdentityMembers.Select(name => (name, (string?)null))]);
                parts.Write(("sourceIp", check.SourceIp ?? ""), ("userAgent", check.UserAgent));
                parts.ClientCertificate();
            });
            parts.Write(
                ("path", parts.PathWithStage), ("protocol", EventParts.Protocol), ("requestId", check.RequestId),
                ("requestTime", EventParts.Time(check.Now)),
                ("resourceId", parts.Route.Key.Text), ("resourcePath", parts.Route.Key.Path), ("stage", check.Stage!.Name));
            parts.Now("requestTimeEpoch");
        });
    }

    private static void WriteApi(EventParts parts) => parts.Write(
        ("accountId", parts.Check.Api.AccountId), ("apiId", parts.Check.Api.Id), ("domainName", parts.Check.Request.Host),
        ("domainPrefix", parts.Check.DomainPrefix));

    private static (string, string) Joined(IGrouping<string, string> repeats) => (repeats.Key, string.Join(',', repeats));
}
