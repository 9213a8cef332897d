using System.Text;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a <see cref="RequestText"/>. Every event for it is strict JSON, and a backend's gives the request back.</summary>
internal sealed class EventTarget : ITarget
{
    private readonly Gateway[] _gateways = [FunctionApis.HttpV2(), FunctionApis.HttpV1(), FunctionApis.Rest()];
    private readonly InvocationMemory _memory = new(100_000_000);

    public IEnumerable<string> Seeds =>
    [
        "POST /prod/items/a%20b?q=1&q=%22&r api.example 192.0.2.7\nx-a: \"1\"\nx-a: \u00e9\ncookie: a=1; b=2\n\n{\"a\":\"\\\t\u20ac\"}",
        "PUT /prod/a/b/ a.example:80 ::1\ncontent-type: image/png\nx-forwarded-for: 10.0.0.1\nuser-agent: curl\n\n\u0001\u007f",
        "GET /prod/x a 192.0.2.7\nte: trailers\n\n",
        "POST /prod/x a ::1\ncontent-type: text/plain; charset=utf-8\n\n" + new string('a', 70) + "\U0001F600\"" + new string('b', 40),
    ];

    public bool Run(byte[] input)
    {
        if (RequestText.Parse(input) is not { } text)
        {
            return false;
        }

        var request = text.ToRequest();
        var invocations = _gateways.Select(gateway => gateway.Decide(request).Invocation).OfType<Invocation>().ToList();
        foreach (var invocation in invocations)
        {
            using var lease = _memory.StartRequestBody();
            var json = ProxyEvent.Build(invocation, text.Body, lease)!.Value.Span;
            Must.Hold(Utf8.IsValid(json), "the event is not UTF-8");
            var proxyEvent = Json.ReadObject(json);
            CheckBody(proxyEvent, text.Body, invocation.Integration.Format);
            CheckRequest(proxyEvent, request, invocation.Integration.Format);
            CheckAuthorizerEvent(invocation);
        }

        Must.Hold(_memory.UsedBytes == 0, "memory was not given back");
        return invocations.Count > 0;
    }

    private static void CheckBody(JsonObject proxyEvent, byte[] sent, PayloadFormat format)
    {
        var body = (string?)proxyEvent["body"] ?? "";
        if ((bool)proxyEvent["isBase64Encoded"]!)
        {
            Must.Hold(Convert.FromBase64String(body).SequenceEqual(sent), "the body in base64 is not the client's");
            return;
        }

        // As on API Gateway, only a REST API loses the bytes that are not UTF-8.
        Must.Hold(body == Encoding.UTF8.GetString(sent) && (format == PayloadFormat.Rest || Utf8.IsValid(sent)), "the body changed");
    }

    private static void CheckRequest(JsonObject proxyEvent, Request request, PayloadFormat format)
    {
        var values = request.Headers.All("x-a").ToList();
        if (format == PayloadFormat.HttpV2)
        {
            Must.Hold((string?)proxyEvent["requestContext"]!["http"]!["method"] == request.Method, "the method changed");
            Must.Hold((string?)proxyEvent["rawQueryString"] == request.Query, "the query changed");
            Must.Hold(((string?)proxyEvent["headers"]!["x-a"] ?? "") == string.Join(',', values), "a header changed");
            return;
        }

        Must.Hold((string?)proxyEvent["httpMethod"] == request.Method, "the method changed");
        var headers = proxyEvent["multiValueHeaders"]!.AsObject();
        var spellings = headers.Where(header => header.Key.Equals("x-a", StringComparison.OrdinalIgnoreCase)).ToList();
        Must.Hold(spellings.Count > 0 == values.Count > 0, "a header came or went");
        Must.Hold(spellings.TrueForAll(header => Json.Texts(header.Value).SequenceEqual(values)), "a header changed");
        foreach (var parameter in QueryString.Parse(request.Query))
        {
            var found = proxyEvent["multiValueQueryStringParameters"]![parameter.Key];
            Must.Hold(Json.Texts(found).SequenceEqual(parameter), "a query parameter changed");
        }
    }

    private static void CheckAuthorizerEvent(Invocation invocation)
    {
        var protocol = invocation.Integration.Format switch
        {
            PayloadFormat.HttpV2 => LambdaProtocol.HttpV2,
            PayloadFormat.HttpV1 => LambdaProtocol.HttpV1,
            _ => LambdaProtocol.RestRequest,
        };
        var context = invocation.Context;
        var json = EventBuilder.Build(context, invocation.Integration.HeaderSpelling, builder => protocol.WriteEvent(builder, ["token"]));
        var authorizerEvent = Json.ReadObject(json.Span);
        Must.Hold((string?)(authorizerEvent["routeArn"] ?? authorizerEvent["methodArn"]) == context.Resource, "the ARN changed");
    }
}
