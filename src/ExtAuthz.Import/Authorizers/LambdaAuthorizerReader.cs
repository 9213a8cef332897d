using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>A Lambda authorizer's settings, from any of the formats. <paramref name="Function"/> is an ARN or an invocation URI.</summary>
internal sealed record LambdaAuthorizerSettings(Element Function, List<string> Sources)
{
    public bool IsTokenType { get; init; }

    public Element? PayloadFormatVersion { get; init; }

    public Element? SimpleResponses { get; init; }

    public Element? ResultTtl { get; init; }

    public Element? ValidationExpression { get; init; }
}

internal sealed class LambdaAuthorizerReader(ApiDeclaration api, StageSet stages)
{
    public Authorizer Read(string name, LambdaAuthorizerSettings lambda)
    {
        if (lambda.IsTokenType && api.Kind != ApiKind.Rest)
        {
            throw lambda.Function.Error("a TOKEN authorizer exists only on REST APIs", "make it a REQUEST authorizer");
        }

        YamlMap settings = [];
        LambdaArns.AddTarget(settings, name, LambdaArns.FromUri(stages.SubstituteVariables(lambda.Function), api.Values), api.Values);
        if (api.Kind == ApiKind.Http)
        {
            settings.Add("payloadFormatVersion", LambdaArns.NormalizePayloadFormat(lambda.PayloadFormatVersion?.Text));
            settings.Add("simpleResponses", lambda.SimpleResponses?.IsTrue == true ? YamlLiteral.True : null);
        }

        if (lambda.IsTokenType)
        {
            settings.Add("eventType", "token");
            settings.Add("identitySource", IdentitySources.ForToken(lambda.Sources));
            if (lambda.ValidationExpression?.Text is { Length: > 0 } expression)
            {
                settings.Add("identityValidationExpression", expression);
            }
        }
        else
        {
            settings.Add("identitySource", lambda.Sources);
        }

        var hasCacheKey = lambda.IsTokenType || lambda.Sources.Count > 0;
        if (hasCacheKey && api.Kind != ApiKind.WebSocket)
        {
            settings.Add("resultTtl", YamlLiteral.OfNumber(lambda.ResultTtl?.NumberText));
        }

        return new Authorizer(name, AuthorizerType.Lambda, settings);
    }
}
