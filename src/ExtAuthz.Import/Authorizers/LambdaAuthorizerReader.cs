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
        AddFunction(settings, name, lambda.Function);
        if (api.Kind == ApiKind.Http)
        {
            settings.Add("payloadFormatVersion", NormalizeVersion(lambda.PayloadFormatVersion?.Text));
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

    private static string? NormalizeVersion(string? version) => version switch
    {
        "1" => "1.0",
        "2" => "2.0",
        _ => version,
    };

    private void AddFunction(YamlMap settings, string name, Element uri)
    {
        var arn = LambdaArns.FromUri(stages.SubstituteVariables(uri), api.Values);
        arn = api.Values.ReplaceDummy(arn, LambdaArns.ArnOrNameSyntax(), $"{name} Function", $"the ARN of the function of `{name}`");
        var function = api.Values.SubstituteGiven(arn);

        // A webhook receives every caller's credentials, so its URL must come from the user and never from the file.
        var isWebhook = function.Contains("://", StringComparison.Ordinal) && api.Values.WasGiven(function);
        settings.Add(isWebhook ? "url" : "function", function);
    }
}
