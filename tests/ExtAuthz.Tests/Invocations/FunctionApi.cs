using System.Text;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Tests.Invocations;

/// <summary>An API with one function backend, <c>app</c>, in each of the formats <c>rest</c>, <c>1.0</c> and <c>2.0</c>.</summary>
internal static class FunctionApi
{
    public const string AnyRoute = "routes: {'ANY /{proxy+}': {authorizer: none}}";

    /// <param name="format">The event's format.</param>
    /// <param name="rest">The config's other sections.</param>
    /// <param name="api">More settings of <c>api</c>.</param>
    /// <param name="function">Where the function is, and its other settings.</param>
    public static TestApi Create(string format, string rest = AnyRoute, string api = "", string function = "url: 'http://127.0.0.1:1'")
    {
        var type = format == "rest" ? "rest" : "http";
        var version = format == "rest" ? "" : $", payloadFormatVersion: '{format}'";
        return new TestApi($$$"""
            api: {id: abc123, type: {{{type}}}, {{{api}}}}
            integrations: {app: {type: lambda, {{{function}}}{{{version}}}}}
            defaults: {integration: app}
            {{{rest}}}
            """);
    }

    public static Invocation Allow(this TestApi api, string line, params string[] headers) => api.Allow(TestApi.RequestOf(line, headers));

    public static Invocation Allow(this TestApi api, Request request)
    {
        var exchange = api.Decide(request);
        Assert.Equal("allowed", exchange.Verdict());
        return exchange.Decision.Invocation!;
    }

    /// <summary>Null if the event is too large.</summary>
    public static JsonObject? TryEvent(this Invocation invocation, byte[] body)
    {
        using var lease = new InvocationMemory(100_000_000).StartRequestBody();
        return ProxyEvent.Build(invocation, body, lease) is { } json ? JsonNode.Parse(json.Span)!.AsObject() : null;
    }

    public static JsonObject Event(this Invocation invocation, string body = "") => invocation.TryEvent(Encoding.UTF8.GetBytes(body))!;

    /// <summary>The expected JSON may use single quotes.</summary>
    public static void AssertJson(string expected, JsonNode? actual) =>
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected.Replace('\'', '"')), actual), actual?.ToJsonString() ?? "null");

    public static string Text(this ProxyResponse response) => Encoding.UTF8.GetString(response.Body.Span);

    /// <summary>The values of a header, joined by <c>|</c>.</summary>
    public static string Header(this ProxyResponse response, string name) => string.Join(
        '|', response.Headers.Where(header => header.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Select(header => header.Value));
}
