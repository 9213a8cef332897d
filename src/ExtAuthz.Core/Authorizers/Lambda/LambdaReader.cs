using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Lambda;

internal static partial class LambdaReader
{
    private const string EmulatorPath = "/2015-03-31/functions/function/invocations";

    public static LambdaConfig Read(Setting setting, ApiInfo api)
    {
        var section = setting.Section(
            "type", "url", "function", "endpoint", "payloadFormatVersion", "eventType", "simpleResponses", "identitySource", "resultTtl",
            "timeout", "maxConcurrency", "headers", "headerNames", "identityValidationExpression", "require", "caFile");
        var (url, region) = ReadTarget(section, api);
        var protocol = api.Type == ApiType.Http ? ReadPayloadFormat(section) : ReadEventType(section);
        var simple = section["simpleResponses"]?.Flag() ?? false;
        if (simple && !protocol.MayBeSimple)
        {
            section.Forbid("simpleResponses", "needs an http API and `payloadFormatVersion: \"2.0\"`");
        }

        var sources = ReadSources(section, protocol);
        var spellings = section["headerNames"]?.List(HeaderName) ?? [];
        var isEmulator = region is null && url?.AbsolutePath == EmulatorPath;
        return new LambdaConfig(section, api, TransportSecurity.Read(section))
        {
            Url = url ?? Integration.NoUrl,
            SigningRegion = region,
            Protocol = protocol,
            SimpleResponses = simple,
            Sources = sources,
            Validation = section["identityValidationExpression"]?.Parse(Expression),
            ResultTtl = ReadTtl(section, sources),
            Timeout = section["timeout"]?.Duration(TimeSpan.FromMilliseconds(1), TimeSpan.FromSeconds(60)) ?? TimeSpan.FromSeconds(10),

            // Lambda's emulator turns away a call that overlaps another.
            MaxConcurrency = (int)(section["maxConcurrency"]?.Integer(1, 10_000) ?? (isEmulator ? 1 : 256)),
            Headers = [.. (section["headers"]?.Entries(StringComparer.OrdinalIgnoreCase) ?? []).Select(ReadHeader)],
            Spelling = new HeaderSpelling(
                sources.Where(source => source.Origin == VariableOrigin.Header).Select(source => source.Name).Concat(spellings)),
        };
    }

    private static LambdaProtocol ReadPayloadFormat(Section section)
    {
        section.Forbid("eventType", "is for `api.type: rest`", "choose the event with `payloadFormatVersion`");
        return section["payloadFormatVersion"]?.Parse(ParsePayloadFormat) ?? LambdaProtocol.Http2;
    }

    private static LambdaProtocol ParsePayloadFormat(string text) => text switch
    {
        "2.0" or "2" => LambdaProtocol.Http2,
        "1.0" or "1" => LambdaProtocol.Http1,
        _ => throw new SyntaxException($"there is no payload format {SafeText.Quote(text)}", "write `2.0` or `1.0`"),
    };

    private static LambdaProtocol ReadEventType(Section section)
    {
        section.Forbid("payloadFormatVersion", "is for `api.type: http`", "choose the event with `eventType`");
        var eventType = section["eventType"]?.Choice("request", "token");
        return eventType == "token" ? LambdaProtocol.RestToken : LambdaProtocol.RestRequest;
    }

    private static (Uri? Url, string? Region) ReadTarget(Section section, ApiInfo api)
    {
        var target = section.OneOf("url", "function");
        if (target?.Name != "function")
        {
            section.Forbid("endpoint", "goes with `function`, not with `url`");
            var url = target?.Url();
            if (url?.Host.Contains(".lambda-url.") == true)
            {
                target?.Warn("behind a function URL a function gets an HTTP event, not an authorizer's", "name it with `function` instead");
            }

            return (url, null);
        }

        section.Forbid("headers", "are sent only to a `url`");
        var endpoint = section["endpoint"]?.Url();
        if (target.Matching(Function(), "a function's name or ARN", "write `name`, `name:alias` or the whole ARN") is not { } function)
        {
            return (null, api.Region);
        }

        var region = Function().Match(function).Groups[1] is { Success: true } named ? named.Value : api.Region;
        var origin = endpoint?.GetLeftPart(UriPartial.Path).TrimEnd('/') ?? $"https://lambda.{region}.{AwsPartition.Of(region).Domain}";
        return (SettingValues.TryParseUrl($"{origin}/2015-03-31/functions/{Uri.EscapeDataString(function)}/invocations"), region);
    }

    private static Variable[] ReadSources(Section section, LambdaProtocol protocol)
    {
        var sources = section["identitySource"] is { } setting ? IdentitySources.Read(setting) : null;
        if (protocol != LambdaProtocol.RestToken)
        {
            section.Forbid("identityValidationExpression", "would not be enforced without `eventType: token` on a rest API");
            return sources ?? [];
        }

        if (sources is not (null or [{ Origin: VariableOrigin.Header }]) && !section["identitySource"]!.IsIncomplete)
        {
            section.Forbid(
                "identitySource", "of a token authorizer is exactly one header", "write it like `$request.header.Authorization`");
        }

        return sources ?? [IdentitySources.Authorization];
    }

    private static TimeSpan ReadTtl(Section section, Variable[] sources)
    {
        var ttl = section["resultTtl"]?.Duration(TimeSpan.Zero, TimeSpan.FromHours(1));
        if (ttl > TimeSpan.Zero && section["identitySource"] is null or { Node: SequenceNode { Items: [] } } && sources.Length == 0)
        {
            section.Forbid(
                "resultTtl", "needs an identity source, or all callers would share one answer", "add `identitySource`, or write 0");
        }

        return sources.Length == 0 ? TimeSpan.Zero : ttl ?? TimeSpan.FromMinutes(5);
    }

    private static (string, string) ReadHeader((Setting Key, Setting Value) entry) =>
        entry.Key.Parse(WebhookHeaderName) is { } name ? (name, entry.Value.Parse(WebhookHeaderValue) ?? "") : ("", "");

    private static string WebhookHeaderName(string name) => HeaderName(name).ToLowerInvariant() is var lower
        && (lower.StartsWith("content-", StringComparison.Ordinal) || lower is "transfer-encoding" or "connection" or "traceparent")
            ? throw new SyntaxException($"the header {SafeText.Quote(name)} is set by the call itself", "remove it")
            : name;

    private static string WebhookHeaderValue(string value) => value.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? throw new SyntaxException("the header's value is not printable ASCII on one line", "encode it")
        : value;

    // Not quoted, since YAML reads `{x-key:secret}` as one name.
    private static string HeaderName(string name) => HeaderNames.IsValid(name)
        ? name
        : throw new SyntaxException("this is not a header name", "use letters, digits and `-`, and a space after the colon");

    // Matched against the whole value. Most patterns run in linear time; one that needs backtracking gets a time limit.
    private static Regex Expression(string pattern)
    {
        try
        {
            // Alone first, lest a stray `)` break out of the anchors.
            _ = new Regex(pattern, RegexOptions.CultureInvariant);
            try
            {
                return new Regex($@"\A(?:{pattern})\z", RegexOptions.CultureInvariant | RegexOptions.NonBacktracking);
            }
            catch (NotSupportedException)
            {
                return new Regex($@"\A(?:{pattern})\z", RegexOptions.CultureInvariant, TimeSpan.FromMilliseconds(50));
            }
        }
        catch (RegexParseException error)
        {
            throw new SyntaxException($"{SafeText.Quote(pattern)} is not a regular expression ({error.Error})", "correct it");
        }
    }

    [GeneratedRegex(
        @"\A(?:arn:[a-z-]+:lambda:([a-z0-9]+(?:-[a-z0-9]+){0,5}):)?(?:[0-9]{12}:)?(?:function:)?"
        + @"[A-Za-z0-9_-][A-Za-z0-9_.-]{0,139}(?::[A-Za-z0-9$_.-]{1,128})?\z")]
    private static partial Regex Function();
}
