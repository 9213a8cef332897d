using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The pieces that events are made of, and the means to write them.</summary>
internal sealed class EventParts(Utf8JsonWriter json, Check check, Route route, HeaderSpelling spelling, string[] sources)
{
    /// <summary>API Gateway says so of HTTP/2 clients too.</summary>
    public const string Protocol = "HTTP/1.1";

    public Check Check => check;

    public Route Route => route;

    public HeaderSpelling Spelling => spelling;

    /// <summary>The values of the identity sources.</summary>
    public string[] Sources => sources;

    public string Path => check.ApiType.Show(check.Path);

    public string PathWithStage => check.Stage!.Prefix + Path;

    /// <summary>The client's headers in lower case, with those that API Gateway adds.</summary>
    public ILookup<string, string> Headers =>
        field ??= ClientHeaders().Concat(AddedHeaders()).ToLookup(each => each.Name, each => each.Value);

    public IEnumerable<(string, string)> StageVariables => check.Stage!.Variables.Select(pair => (pair.Key, pair.Value));

    public IEnumerable<(string, string)> PathParameters =>
        route.Key.Variables.Select(variable => (variable.Name, check.ApiType.Show(check.Path, variable)));

    public static string Time(DateTimeOffset now) => now.UtcDateTime.ToString("dd/MMM/yyyy:HH:mm:ss +0000", CultureInfo.InvariantCulture);

    public void Write(params ReadOnlySpan<(string Name, string? Value)> members)
    {
        foreach (var (name, value) in members)
        {
            json.WriteString(name, value);
        }
    }

    public void Now(string name) => json.WriteNumber(name, check.Now.ToUnixTimeMilliseconds());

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
        Map("queryStringParameters", check.Query.Select(parameter => (parameter.Key, parameter.Last())));
        Object("multiValueQueryStringParameters", () => check.Query.ToList().ForEach(parameter => Array(parameter.Key, parameter)));
    }

    public void ClientCertificate()
    {
        if (check.ClientCertificate is { } certificate)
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
        check.Request.Headers.Lines.ToArray().Where(line => line.Name is not [':', ..]).Select(line => (line.Name, line.Text));

    private IEnumerable<(string Name, string Value)> AddedHeaders()
    {
        var request = check.Request;
        (string Name, string? Value)[] added =
        [
            ("host", request.Host),
            ("content-length", route.Key == RouteKey.Connect ? null : "0"),
            ("x-amzn-trace-id", $"Root=1-{check.Now.ToUnixTimeSeconds():x8}-{RandomNumberGenerator.GetHexString(24, lowercase: true)}"),
            ("x-forwarded-for", check.SourceIp),
            ("x-forwarded-port", request.Port > 0 ? request.Port.ToString(CultureInfo.InvariantCulture) : null),
            ("x-forwarded-proto", "http"),
        ];
        return added
            .Where(header => header.Value is not null && request.Headers[header.Name] is null)
            .Select(header => (header.Name, header.Value!));
    }
}
