using System.Text.Json;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Invocations;

/// <summary>Turns the <c>headers</c>, <c>multiValueHeaders</c> and <c>cookies</c> of a function's answer into response headers.</summary>
internal static class AnswerHeaders
{
    // Envoy takes 60 KB of response headers from a backend.
    private const int MaxBytes = 58_000;

    // JSON's quotes and escapes take more room than the headers do.
    private const int MaxJsonBytes = 4 * MaxBytes;

    // See https://docs.aws.amazon.com/apigateway/latest/developerguide/api-gateway-known-issues.html.
    private static readonly HashSet<string> RemappedByRestApis = new(StringComparer.OrdinalIgnoreCase)
    {
        "Authorization", "Connection", "Content-MD5", "Date", "Max-Forwards", "Server", "User-Agent", "WWW-Authenticate",
    };

    private static readonly HashSet<string> DroppedByRestApis =
        new(StringComparer.OrdinalIgnoreCase) { "Expect", "Proxy-Authenticate", "Via" };

    /// <exception cref="InvocationException">The headers are malformed.</exception>
    public static List<Header> Read(AnswerMembers answer, PayloadFormat format)
    {
        var single = ReadSingleValues(answer);
        List<Header> headers = format switch
        {
            PayloadFormat.Rest => ForRestApi(ReadMultipleValues(answer), single),
            PayloadFormat.HttpV1 => [.. single, .. ReadMultipleValues(answer)],
            PayloadFormat.HttpV2 => [.. ReadCookies(answer), .. single],
        };
        headers.RemoveAll(header => ResponseRules.IsSetByTransport(header.Name));
        if (headers.Sum(header => header.Name.Length + header.Value.Length) > MaxBytes)
        {
            throw TooLarge();
        }

        return headers;
    }

    private static List<Header> ForRestApi(List<Header> multiple, List<Header> single)
    {
        var pairs = multiple.Select(header => (header.Name.ToLowerInvariant(), header.Value)).ToHashSet();
        var merged = multiple.Concat(single.Where(header => !pairs.Contains((header.Name.ToLowerInvariant(), header.Value))));
        return [.. merged.Where(header => !DroppedByRestApis.Contains(header.Name)).Select(Remap)];
    }

    private static Header Remap(Header header) =>
        RemappedByRestApis.TryGetValue(header.Name, out var name) ? header with { Name = $"x-amzn-Remapped-{name}" } : header;

    private static List<Header> ReadSingleValues(AnswerMembers answer)
    {
        List<Header> headers = [];
        if (Parse(answer, "headers", JsonTokenType.StartObject) is { } map)
        {
            foreach (var member in map.EnumerateObject())
            {
                Add(headers, member.Name, member.Value);
            }
        }

        return headers;
    }

    private static List<Header> ReadMultipleValues(AnswerMembers answer)
    {
        List<Header> headers = [];
        if (Parse(answer, "multiValueHeaders", JsonTokenType.StartObject) is { } map)
        {
            foreach (var member in map.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null))
            {
                AddEach(headers, member.Name, member.Value);
            }
        }

        return headers;
    }

    private static List<Header> ReadCookies(AnswerMembers answer)
    {
        List<Header> headers = [];
        if (Parse(answer, "cookies", JsonTokenType.StartArray) is { } list)
        {
            AddEach(headers, "set-cookie", list);
        }

        return headers;
    }

    private static JsonElement? Parse(AnswerMembers answer, string name, JsonTokenType kind)
    {
        var member = answer[name];
        if (member.IsNull)
        {
            return null;
        }

        if (member.Kind != kind)
        {
            throw InvocationException.Malformed($"its `{name}` is not {(kind == JsonTokenType.StartArray ? "a list" : "an object")}");
        }

        return member.Text.Length <= MaxJsonBytes ? JsonElement.Parse(member.Text.Span) : throw TooLarge();
    }

    private static void AddEach(List<Header> headers, string name, JsonElement values)
    {
        if (values.ValueKind != JsonValueKind.Array)
        {
            throw InvocationException.Malformed("a value in its `multiValueHeaders` is not a list");
        }

        foreach (var value in values.EnumerateArray())
        {
            Add(headers, name, value);
        }
    }

    private static void Add(List<Header> headers, string name, JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.Null)
        {
            return;
        }

        if (!HeaderNames.IsValid(name))
        {
            throw InvocationException.Malformed("its answer has a header whose name is not valid");
        }

        var value = new Value(json).Scalar ?? throw InvocationException.Malformed("its answer has a list or an object as a header's value");
        if (HasControlCharacter(value))
        {
            throw InvocationException.Malformed("its answer has a control character in a header");
        }

        headers.Add(new Header(name, value));
    }

    // A tab is the only one that HTTP allows.
    private static bool HasControlCharacter(ReadOnlySpan<char> value) =>
        value.ContainsAnyInRange('\0', '\b') || value.ContainsAnyInRange('\n', '\x1f') || value.Contains('\x7f');

    private static InvocationException TooLarge() => InvocationException.Malformed($"its answer has more than {MaxBytes} bytes of headers");
}
