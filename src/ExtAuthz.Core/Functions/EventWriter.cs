using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Functions;

/// <summary>The pieces that events are made of, and the means to write them.</summary>
internal sealed class EventWriter(Utf8JsonWriter json, CheckContext context, HeaderSpelling spelling, string[] sources)
{
    public CheckContext Context => context;

    public RouteKey Route => context.RouteKey!;

    public HeaderSpelling Spelling => spelling;

    /// <summary>The values of the identity sources.</summary>
    public string[] Sources => sources;

    public string Path => context.ApiType.EventPath(context.Path);

    public string PathWithStage => context.Stage!.Prefix + Path;

    /// <summary>The client's headers in lower case, with those that API Gateway adds.</summary>
    public ILookup<string, string> Headers =>
        field ??= ClientHeaders().Concat(AddedHeaders()).ToLookup(each => each.Name, each => each.Value);

    public IEnumerable<(string, string)> StageVariables => context.Stage!.Variables.Select(pair => (pair.Key, pair.Value));

    public IEnumerable<(string, string)> PathParameters =>
        Route.Variables.Select(variable => (variable.Name, context.ApiType.EventPathParameter(context.Path, variable)));

    public void Write(params ReadOnlySpan<(string Name, string? Value)> members)
    {
        foreach (var (name, value) in members)
        {
            json.WriteString(name, value);
        }
    }

    public void Now(string name) => json.WriteNumber(name, context.Now.ToUnixTimeMilliseconds());

    public void Object(string name, Action members)
    {
        json.WriteStartObject(name);
        members();
        json.WriteEndObject();
    }

    public void Array(string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    public void Map(string name, IEnumerable<(string, string)> entries, bool evenIfEmpty = true)
    {
        if ((ReadOnlySpan<(string, string?)>)[.. entries] is var members && (evenIfEmpty || !members.IsEmpty))
        {
            json.WriteStartObject(name);
            Write(members);
            json.WriteEndObject();
        }
    }

    /// <summary>Headers and query as REST and WebSocket events have them: the last value of each name, and all of them.</summary>
    public void HeadersAndQuery()
    {
        var headers = Headers.SelectMany(header => spelling.Of(header.Key), (header, name) => (Name: name, Values: header)).ToList();
        Map("headers", headers.Select(header => (header.Name, header.Values.Last())));
        Object("multiValueHeaders", () => headers.ForEach(header => Array(header.Name, header.Values)));
        Map("queryStringParameters", context.Query.Select(parameter => (parameter.Key, parameter.Last())));
        Object("multiValueQueryStringParameters", () => context.Query.ToList().ForEach(parameter => Array(parameter.Key, parameter)));
    }

    public void ClientCertificate()
    {
        if (context.ClientCertificate is { } certificate)
        {
            Object("clientCert", () =>
            {
                Write(
                    ("clientCertPem", certificate.Pem), ("subjectDN", certificate.SubjectDN), ("issuerDN", certificate.IssuerDN),
                    ("serialNumber", certificate.SerialNumber));
                Object("validity", () => Write(("notBefore", certificate.NotBefore), ("notAfter", certificate.NotAfter)));
            });
        }
    }

    private IEnumerable<(string Name, string Value)> ClientHeaders() =>
        context.Request.Headers.Lines.ToArray().Where(line => line.Name is not [':', ..]).Select(line => (line.Name, line.Text));

    private IEnumerable<(string Name, string Value)> AddedHeaders()
    {
        var request = context.Request;
        (string Name, string? Value)[] added =
        [
            ("host", request.Host),
            ("content-length", Route == RouteKey.Connect ? null : "0"),
            ("x-amzn-trace-id", $"Root=1-{context.Now.ToUnixTimeSeconds():x8}-{RandomNumberGenerator.GetHexString(24, lowercase: true)}"),
            ("x-forwarded-for", context.SourceIp),
            ("x-forwarded-port", request.Port > 0 ? request.Port.ToString(CultureInfo.InvariantCulture) : null),
            ("x-forwarded-proto", "http"),
        ];
        return added
            .Where(header => header.Value is not null && request.Headers[header.Name] is null)
            .Select(header => (header.Name, header.Value!));
    }
}
