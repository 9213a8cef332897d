using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Reads the settings of a <c>lambda</c> authorizer.</summary>
internal static class LambdaReader
{
    private static readonly string[] Keys =
    [
        "type", .. FunctionSettingsReader.Keys, "payloadFormatVersion", "eventType", "simpleResponses", "identitySource", "resultTtl",
        "identityValidationExpression", "require",
    ];

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MaxTimeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan DefaultResultTtl = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan MaxResultTtl = TimeSpan.FromHours(1);

    public static LambdaConfig Read(Setting setting, ApiInfo api)
    {
        var section = setting.Section(Keys);
        var function = FunctionSettingsReader.Read(section, FunctionTarget.Read(section, api), DefaultTimeout, MaxTimeout);
        var protocol = api.Type == ApiType.Http ? ReadPayloadFormat(section) : ReadEventType(section);
        var sources = protocol == LambdaProtocol.RestToken ? ReadTokenSource(section) : ReadRequestSources(section);
        return new LambdaConfig(section, api, function)
        {
            Protocol = protocol,
            SimpleResponses = ReadSimpleResponses(section, protocol),
            IdentitySources = sources,
            ValidationExpression = ReadValidationExpression(section["identityValidationExpression"]),
            ResultTtl = ReadResultTtl(section, sources),
            HeaderSpelling = ReadHeaderSpelling(section, sources),
        };
    }

    private static ValidationExpression? ReadValidationExpression(Setting? setting)
    {
        const string MatchesNothing = "(?!)";
        var expression = setting?.Parse(ValidationExpression.Parse);
        var isUnfilled = expression is not null && setting!.WarnIfUnfilled("it matches no token");
        return isUnfilled ? ValidationExpression.Parse(MatchesNothing) : expression;
    }

    private static LambdaProtocol ReadPayloadFormat(Section section)
    {
        section.Forbid("eventType", "is for `api.type: rest`", "choose the event with `payloadFormatVersion`");
        return FunctionSettingsReader.IsPayloadFormatV1(section) ? LambdaProtocol.HttpV1 : LambdaProtocol.HttpV2;
    }

    private static LambdaProtocol ReadEventType(Section section)
    {
        section.Forbid("payloadFormatVersion", "is for `api.type: http`", "choose the event with `eventType`");
        var eventType = section["eventType"]?.Choice("request", "token");
        return eventType == "token" ? LambdaProtocol.RestToken : LambdaProtocol.RestRequest;
    }

    private static bool ReadSimpleResponses(Section section, LambdaProtocol protocol)
    {
        var simpleResponses = section["simpleResponses"]?.Flag() ?? false;
        if (simpleResponses && !protocol.SupportsSimpleResponses)
        {
            section.Forbid("simpleResponses", "needs an http API and `payloadFormatVersion: \"2.0\"`");
        }

        return simpleResponses;
    }

    private static Variable[] ReadRequestSources(Section section)
    {
        section.Forbid("identityValidationExpression", "would not be enforced without `eventType: token` on a rest API");
        return section["identitySource"] is { } setting ? IdentitySources.Read(setting) : [];
    }

    private static Variable[] ReadTokenSource(Section section)
    {
        if (section["identitySource"] is not { } setting)
        {
            return [IdentitySources.Authorization];
        }

        var sources = IdentitySources.Read(setting);
        var isOneHeaderOrCookie = sources.Length == 1 && sources[0].Origin is VariableOrigin.Header or VariableOrigin.Cookie;
        if (!isOneHeaderOrCookie && !setting.IsIncomplete)
        {
            section.Forbid(
                "identitySource", "of a token authorizer is exactly one header or cookie", "write it like `$request.header.Authorization`");
        }

        return sources;
    }

    private static TimeSpan ReadResultTtl(Section section, Variable[] sources)
    {
        var ttl = section["resultTtl"]?.Duration(TimeSpan.Zero, MaxResultTtl);
        if (sources.Length > 0)
        {
            return ttl ?? DefaultResultTtl;
        }

        // A source that failed to parse has its own error already.
        var sourcesNode = section["identitySource"]?.Node;
        var listsNoSource = sourcesNode is null or SequenceNode { Items: [] };
        if (ttl > TimeSpan.Zero && listsNoSource)
        {
            section.Forbid(
                "resultTtl", "needs an identity source, or all callers would share one answer", "add `identitySource`, or write 0");
        }

        return TimeSpan.Zero;
    }

    private static HeaderSpelling ReadHeaderSpelling(Section section, Variable[] sources)
    {
        var namesInSources = sources.Where(source => source.Origin == VariableOrigin.Header).Select(source => source.Name);
        return new HeaderSpelling([.. namesInSources, .. FunctionSettingsReader.ReadHeaderNames(section)]);
    }
}
