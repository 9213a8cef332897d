using System.Globalization;
using System.Security.Cryptography;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Functions;

/// <summary>The headers of an event: the client's, and those that API Gateway adds.</summary>
internal static class EventHeaders
{
    /// <summary>Names are in lower case.</summary>
    public static ILookup<string, string> Of(CheckContext context)
    {
        var request = context.Request;
        var headers = ClientHeaders(request);
        AddIfAbsent(headers, "host", request.Host);
        if (context.ApiType != ApiType.WebSocket)
        {
            AddIfAbsent(headers, "content-length", "0");
        }

        AddIfAbsent(headers, "x-amzn-trace-id", NewTraceHeader(context.Now));
        AddIfAbsent(headers, "x-forwarded-for", context.SourceIp);
        if (request.Port > 0)
        {
            AddIfAbsent(headers, "x-forwarded-port", request.Port.ToString(CultureInfo.InvariantCulture));
        }

        AddIfAbsent(headers, "x-forwarded-proto", "http");
        return headers.ToLookup(header => header.Name, header => header.Value);
    }

    /// <summary>Lists each header under every spelling of its name.</summary>
    public static ILookup<string, string> Respell(ILookup<string, string> headers, Func<string, string[]> spellingsOf)
    {
        var respelled =
            from header in headers
            from name in spellingsOf(header.Key)
            from value in header
            select (Name: name, Value: value);
        return respelled.ToLookup(header => header.Name, header => header.Value);
    }

    private static List<(string Name, string Value)> ClientHeaders(Request request)
    {
        List<(string Name, string Value)> headers = [];
        foreach (var line in request.Headers.Lines)
        {
            var isPseudoHeader = line.Name.StartsWith(':');
            if (!isPseudoHeader)
            {
                headers.Add((line.Name, line.Text));
            }
        }

        return headers;
    }

    private static void AddIfAbsent(List<(string Name, string Value)> headers, string name, string? value)
    {
        if (value is not null && !headers.Exists(header => header.Name == name))
        {
            headers.Add((name, value));
        }
    }

    private static string NewTraceHeader(DateTimeOffset now) =>
        $"Root=1-{now.ToUnixTimeSeconds():x8}-{RandomNumberGenerator.GetHexString(24, lowercase: true)}";
}
