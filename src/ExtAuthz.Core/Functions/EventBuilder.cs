using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Functions;

/// <summary>Writes the members of an event that describe the request, in each of API Gateway's formats.</summary>
internal sealed class EventBuilder(Utf8JsonWriter json, CheckContext context, HeaderSpelling spelling, ProxiedRequest? proxied = null)
{
    /// <summary>For the members that only one kind of event has.</summary>
    public Utf8JsonWriter Json => json;

    public CheckContext Context => context;

    public RequestContextWriter RequestContext { get; } = new(json, context, proxied);

    /// <summary>Returns one JSON object, with the members that <paramref name="writeMembers"/> writes.</summary>
    public static ReadOnlyMemory<byte> Build(CheckContext context, HeaderSpelling spelling, Action<EventBuilder> writeMembers) =>
        JsonText.Write(json =>
        {
            json.WriteStartObject();
            writeMembers(new EventBuilder(json, context, spelling));
            json.WriteEndObject();
        });

    /// <summary>Payload format 2.0, which omits whatever is empty.</summary>
    public void WriteHttpV2Request()
    {
        json.WriteString("routeKey", context.RouteKey!.Text);
        json.WriteString("rawPath", RequestContext.PathWithStage);
        json.WriteString("rawQueryString", context.Request.Query);

        var headers = EventHeaders.Of(context, spelling, proxied?.BodyLength);
        if (headers.Contains("cookie"))
        {
            WriteCookies(headers["cookie"]);
        }

        json.WriteJoinedValues("headers", headers, exceptKey: "cookie");
        if (context.Query.Count > 0)
        {
            json.WriteJoinedValues("queryStringParameters", context.Query);
        }

        if (context.RouteKey.Variables.Length > 0)
        {
            WritePathParameters();
        }

        if (context.Stage!.Variables.Count > 0)
        {
            WriteStageVariables();
        }
    }

    /// <summary>Payload format 1.0, without <c>resource</c>.</summary>
    public void WriteHttpV1Request()
    {
        json.WriteString("path", (context.Domain?.BasePath ?? context.Stage!.Prefix) + context.ApiType.EventPath(context.Path));
        json.WriteString("httpMethod", context.Request.Method);
        json.WriteLastValues("headers", EventHeaders.Respell(EventHeaders.Of(context, spelling), spelling.InHttpV1));
        json.WriteLastValues("queryStringParameters", context.Query);
        WritePathParameters();
        WriteStageVariables();
    }

    public void WriteRestRequest()
    {
        json.WriteString("resource", context.RouteKey!.Path);
        json.WriteString("path", context.Domain?.BasePath + context.ApiType.EventPath(context.Path));
        json.WriteString("httpMethod", context.Request.Method);
        WriteHeadersAndQuery();
        WritePathParameters();
        WriteStageVariables();
    }

    /// <summary>For a backend, in payload format 1.0 or on a REST API. Unlike in an authorizer's event, an empty map is null.</summary>
    public void WriteProxyRequest()
    {
        var isRest = context.ApiType == ApiType.Rest;
        var stage = isRest ? "" : context.Stage!.Prefix;
        var encodedPath = (context.Domain?.BasePath ?? stage) + context.Path.Raw;
        json.WriteString("resource", context.RouteKey!.Path);
        json.WriteString("path", proxied?.RewrittenPath ?? encodedPath);
        json.WriteString("httpMethod", context.Request.Method);

        var lowerCaseHeaders = EventHeaders.Of(context, spelling, proxied?.BodyLength);
        var headers = EventHeaders.Respell(lowerCaseHeaders, isRest ? spelling.Of : spelling.InHttpV1Proxy);
        json.WriteLastValues("headers", headers);
        json.WriteAllValues("multiValueHeaders", headers);
        if (context.Query.Count > 0)
        {
            WriteQuery();
        }
        else
        {
            json.WriteNull("queryStringParameters");
            json.WriteNull("multiValueQueryStringParameters");
        }

        if (context.RouteKey.Variables.Length > 0)
        {
            WritePathParameters();
        }
        else
        {
            json.WriteNull("pathParameters");
        }

        if (context.Stage!.Variables.Count > 0)
        {
            WriteStageVariables();
        }
        else
        {
            json.WriteNull("stageVariables");
        }
    }

    public void WriteConnectRequest()
    {
        WriteHeadersAndQuery();
        WriteStageVariables();
    }

    private void WriteHeadersAndQuery()
    {
        var headers = EventHeaders.Respell(EventHeaders.Of(context, spelling), spelling.Of);
        json.WriteLastValues("headers", headers);
        json.WriteAllValues("multiValueHeaders", headers);
        WriteQuery();
    }

    private void WriteCookies(IEnumerable<string> lines)
    {
        var cookies = lines.SelectMany(line => line.Split("; ", StringSplitOptions.RemoveEmptyEntries)).ToList();
        if (cookies.Count > 0)
        {
            json.WriteStringArray("cookies", cookies);
        }
    }

    private void WriteQuery()
    {
        json.WriteLastValues("queryStringParameters", context.Query);
        json.WriteAllValues("multiValueQueryStringParameters", context.Query);
    }

    private void WritePathParameters()
    {
        json.WriteStartObject("pathParameters");
        foreach (var variable in context.RouteKey!.Variables)
        {
            json.WriteString(variable.Name, context.ApiType.EventPathParameter(context.Path, variable));
        }

        json.WriteEndObject();
    }

    private void WriteStageVariables() => json.WriteMap("stageVariables", context.Stage!.Variables);
}
