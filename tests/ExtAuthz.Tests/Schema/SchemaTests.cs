using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using Json.Schema;

namespace ExtAuthz.Tests.Schema;

public sealed partial class SchemaTests
{
    // Unlike any real word, so that the loader answers with all that it knows in that place.
    private const string Nonsense = "zzzzzzzzzzzz";

    private static readonly JsonSchema Validator = JsonSchema.FromText(Repository.Read(Place.SchemaFile));

    public static TheoryData<string> Configs =>
    [
        .. from folder in new[] { "examples", "k8s", "src/ExtAuthz.Demo", "tests/ExtAuthz.EndToEnd/EnvoyConfig/Reference" }
           from file in Directory.EnumerateFiles(Repository.PathOf(folder), "*.yaml", SearchOption.AllDirectories)
           where HasRoutes().IsMatch(File.ReadAllText(file))
           select Path.GetRelativePath(Repository.Root, file),
    ];

    [Fact]
    public void Keys_InEveryPlace_AreThoseThatTheLoaderKnows()
    {
        var places = Place.All();

        Assert.Contains(places, place => place.Path == "/authorizers/a(iam)/principals" && place.Keys.Contains("arn"));
        Assert.All(places, place => Assert.Equal(
            $"{place.Path}: {string.Join(' ', place.Keys.Order())}",
            $"{place.Path}: {string.Join(' ', Offered(place.With(new JsonObject { [Nonsense] = 1 }), "unknown key").Order())}"));
    }

    [Fact]
    public void Words_InEveryPlace_AreThoseThatTheLoaderKnows()
    {
        var choices = Place.All().Select(place => (Place: place, Words: Offered(place.With(Nonsense), "cannot be")))
            .Where(choice => choice.Words.Count > 0)
            .ToList();

        Assert.Contains(choices, choice => choice.Place.Path == "/usagePlans/a/quota/period");
        Assert.All(choices, choice => Assert.Equal(choice.Words.Order(), choice.Place.Words.Order()));
    }

    [Fact]
    public void Keys_All_HaveADescription() =>
        Assert.Empty(Place.All().Where(place => place.IsKey && place.Schema["description"] is null).Select(place => place.Path));

    [Fact]
    public void Schema_Itself_IsValidDraft7() => Assert.True(MetaSchemas.Draft7.Evaluate(Element(YamlJson.Load(Place.SchemaFile))).IsValid);

    [Theory]
    [MemberData(nameof(Configs))]
    public void Config_InTheRepository_SuitsTheSchemaAndTheLoader(string file)
    {
        var result = Validator.Evaluate(Element(YamlJson.Load(file)), new EvaluationOptions { OutputFormat = OutputFormat.List });

        var suspects = (result.Details ?? []).Where(each => !each.IsValid).Select(each => $"{each.InstanceLocation}").Distinct();
        Assert.True(result.IsValid, string.Join('\n', suspects));
        Assert.Empty(ConfigLoader.Load(Repository.PathOf(file)).Errors);
    }

    [Theory]
    [InlineData(true, "x-anchors: {a: 1}")]
    [InlineData(true, "api: {accountId: 123456789012, allowSemicolons: '${env:FLAG}', trustedProxies: 10.0.0.0/8}")]
    [InlineData(true, "authorizers: {f: {type: lambda, function: f, payloadFormatVersion: 2.0, resultTtl: 0, timeout: 1.5s}}")]
    [InlineData(true, "defaults: {headers: {x-gone: null}}")]
    [InlineData(false, "stage: {}")]
    [InlineData(false, "api: {type: soap}")]
    [InlineData(false, "api: {require: {value: $context.path, equals: a, like: b}}")]
    [InlineData(false, "authorizers: {u: {type: jwt, issuer: 'https://login.example/'}}")]
    [InlineData(false, "authorizers: {u: {type: cognito, userPoolId: eu-west-1_A, audience: books}}")]
    [InlineData(false, "authorizers: {f: {type: lambda, function: f, url: 'http://127.0.0.1:9000'}}")]
    [InlineData(false, "authorizers: {f: {type: lambda, function: f, timeout: soon}}")]
    public void Config_GoodOrBad_SchemaAndLoaderAgree(bool isGood, string section)
    {
        var config = $"{section}\nroutes: {{GET /a: {{authorizer: none}}}}";

        Assert.Equal(isGood, Validator.Evaluate(Element(YamlJson.Parse(config))).IsValid);
        Assert.Equal(isGood, ConfigLoader.Parse(config, "extauthz.yaml", _ => "true").Errors.Count == 0);
    }

    private static JsonElement Element(JsonNode node) => JsonSerializer.SerializeToElement(node);

    private static List<string> Offered(JsonNode config, string complaint) =>
    [
        .. from error in ConfigLoader.Parse(config.ToJsonString(), "extauthz.json").Errors
           where error.What.Contains($"{complaint} {SafeText.Quote(Nonsense)}")
           where error.Fix.StartsWith("use one of", StringComparison.Ordinal)
           from word in Quoted().Matches(error.Fix)
           select word.Groups[1].Value,
    ];

    [GeneratedRegex("^routes:", RegexOptions.Multiline)]
    private static partial Regex HasRoutes();

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();
}
