using System.Security.Cryptography;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.ApiTypes;

/// <summary>All that differs between API Gateway's HTTP, REST and WebSocket APIs. Nothing else asks which one it is.</summary>
internal abstract class ApiType(string name, SlashRules slashes)
{
    public static readonly ApiType Http = new HttpApi();
    public static readonly ApiType Rest = new RestApi("rest");

    /// <summary>The type of a <c>$connect</c> route, in either kind of API.</summary>
    public static readonly ApiType WebSocket = new WebSocketApi();

    public string Name { get; } = name;

    public SlashRules Slashes { get; } = slashes;

    /// <summary>Whether the backend of an <c>iam</c> route gets the Authorization header.</summary>
    public virtual bool ForwardsSignature => true;

    /// <summary>16 characters that end in <c>=</c>.</summary>
    public static string NewShortId() => Convert.ToBase64String(RandomNumberGenerator.GetBytes(11)).Replace('+', '-').Replace('/', '_');

    /// <summary>What API Gateway would tell the client.</summary>
    public abstract Reply Reply(Refusal refusal, Check check);

    public virtual string NewRequestId() => NewShortId();

    /// <summary>Made of the segments that the router saw, so that no other spelling of a path gets round a Deny.</summary>
    public virtual string MethodArn(Check check, string method) => string.Concat(
        [
            check.Api.Arn, "/", check.Stage?.Name, "/", method, "/", string.Join('/', check.Path.Segments),
            check.Path is { EndsInSlash: true, Segments: [_, ..] } ? "/" : "",
        ]);

    /// <summary>The path as events and expressions have it.</summary>
    public abstract string Show(RequestPath path);

    public abstract string Show(RequestPath path, PathVariable variable);

    /// <summary>What a backend would find at <c>requestContext.authorizer</c>.</summary>
    public abstract Value AuthorizerContext(Check check);

    /// <summary>The <c>token_use</c> that a Cognito token must have on this route, or null for either.</summary>
    public virtual string? CognitoTokenUse(Route route) => null;

    /// <summary>Reads the keys of a Lambda authorizer that choose its event.</summary>
    public abstract FunctionProtocol ReadProtocol(Section authorizer);

    public virtual FunctionProtocol ProtocolOf(LambdaConfig config) => config.Protocol;

    protected static string Body(string member, string? message) => System.Text.Encoding.UTF8.GetString(JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteString(member, message);
        json.WriteEndObject();
    }).Span);

    protected static string StatusText(int status) => status switch
    {
        400 => "Bad Request",
        401 => "Unauthorized",
        403 => "Forbidden",
        404 => "Not Found",
        414 => "Request-URI Too Long",
        429 => "Too Many Requests",
        503 => "Service Unavailable",
        _ => "Internal Server Error",
    };
}
