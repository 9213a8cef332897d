using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Security;

/// <summary>A Lambda authorizer, as any of the formats declares it. <paramref name="Function"/> is its ARN or its invocation URI.</summary>
internal sealed record FunctionAuthorizer(Element Function, List<string> Sources)
{
    public bool TakesToken { get; init; }

    public Element? PayloadVersion { get; init; }

    public Element? SimpleResponses { get; init; }

    public Element? Ttl { get; init; }

    public Element? Pattern { get; init; }

    public Authorizer For(Api api, string name)
    {
        if (TakesToken && api.Kind != ApiKind.Rest)
        {
            throw Function.Error("a TOKEN authorizer exists only on REST APIs", "make it a REQUEST authorizer");
        }

        var arn = Functions.Arn(api.Stages.Fill(Function), api.Values);
        var function = api.Values.Fill(
            api.Values.UnlessDummy(arn, Functions.Syntax(), $"{name} Function", $"the ARN of the function of `{name}`"));

        // A URL is sent every caller's credentials, so only the user may name one.
        var isUrl = function.Contains("://", StringComparison.Ordinal) && api.Values.WasGiven(function);
        var isHttp = api.Kind == ApiKind.Http;
        return new Authorizer(name, "lambda", new Map
        {
            { isUrl ? "url" : "function", function },
            { "eventType", TakesToken ? "token" : null },
            { "payloadFormatVersion", isHttp ? Version() : null },
            { "simpleResponses", isHttp && SimpleResponses?.Flag == true ? Literal.Of(true) : null },
            { "identitySource", TakesToken ? IdentitySources.UnlessUsual(Sources) : Sequence.Of(Sources) },
            { "identityValidationExpression", TakesToken && Pattern?.Text is { Length: > 0 } pattern ? pattern : null },
            { "resultTtl", api.Kind != ApiKind.WebSocket && (TakesToken || Sources.Count > 0) ? Literal.Of(Ttl?.Number) : null },
        });
    }

    private string? Version() => PayloadVersion?.Text switch
    {
        "1" => "1.0",
        "2" => "2.0",
        var version => version,
    };
}
