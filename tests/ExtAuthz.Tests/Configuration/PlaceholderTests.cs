using ExtAuthz.Core.Configuration;

namespace ExtAuthz.Tests.Configuration;

public sealed class PlaceholderTests
{
    private const string Route = "\nroutes: {GET /: {authorizer: none}}";
    private const string Lambda = "type: lambda, url: 'http://127.0.0.1:1'";

    [Theory]
    [InlineData("plain")]
    [InlineData("")]
    [InlineData("a: b\n  c: [d] # e")]
    [InlineData("$context.stage $$ ${env:X} ${file:x} ${")]
    public void FilledValue_StaysText(string value)
    {
        var loaded = ConfigLoader.Parse(
            "stages: {a: {variables: {v: '<${env:X}>'}}}\nroutes: {GET /: {authorizer: none, headers: {h: '${env:X}'}}}", "f", _ => value);

        Assert.Empty(loaded.Faults);
        Assert.Equal($"<{value}>", loaded.Config!.Stages[0].Variables["v"]);
        Assert.Equal(value, loaded.Config.Routes[0].Headers[0].Value?.Constant);
    }

    [Theory]
    [InlineData("scopes: '${env:UNSET}'", "`UNSET` is not set")]
    [InlineData("apiKeyRequired: '${env:UNSET}'", "`UNSET` is not set")]
    [InlineData("require: {claim: a, noneOf: '${file:absent.txt}'}", "does not exist")]
    [InlineData("scopes: '${env:SECRET'", "closing brace")]
    public void Placeholder_WithoutAValue_KeepsTheConfigFromDeciding(string setting, string cause)
    {
        var loaded = Configs.Load(Configs.Closed + Configs.Routes($"GET /: {{{setting}}}"));

        Assert.Null(loaded.Complete);
        Assert.Contains(cause, Assert.Single(loaded.Faults).What);
    }

    [Theory]
    [InlineData("api: {type: '${env:SECRET}', region: 'X${env:SECRET}', trustedProxies: '${env:SECRET}'}")]
    [InlineData("api: {require: {value: '$context.${env:SECRET}', equals: a}}")]
    [InlineData("api: {require: {claim: '${env:SECRET}', equals: a}}")]
    [InlineData("api: {resourcePolicy: '${env:SECRET}'}")]
    [InlineData("api: {resourcePolicy: {Statement: {Effect: '${env:SECRET}', Principal: '*', Action: '*', Resource: '*'}}}")]
    [InlineData("defaults: {authorizer: '${env:SECRET}'}")]
    [InlineData("integrations: {a: {url: 'https://user:hunter2@a.test'}, b: {url: 'https://a.test/?key=hunter2'}}")]
    [InlineData("authorizers: {a: {" + Lambda + ", headers: {k: \"hunter2\\n\"}}}")]
    [InlineData("authorizers: {a: {" + Lambda + ", headers: {k:hunter2}}}")]
    [InlineData("authorizers: {a: {" + Lambda + ", headers: {'k: hunter2'}}}")]
    [InlineData("authorizers: {a: {" + Lambda + ", identitySource: '$request.header.a,${env:SECRET}'}}")]
    [InlineData("authorizers: {a: {type: jwt, audience: a, issuer: '${env:SECRET}'}}")]
    [InlineData("authorizers: {a: {type: iam, principals: {arn: '${env:SECRET}', secretAccessKey: [hunter2]}}}")]
    [InlineData("authorizers: {a: {type: iam, principals: {secretAccessKey:hunter2}}}")]
    [InlineData("apiKeys: {a: hunter2, b: {sha256: hunter2}, c: {value:hunter2}}")]
    [InlineData("usagePlans: {p: {}}\napiKeys: {a: {value: hunter2, usagePlan: p}, b: {value: hunter2, usagePlan: p}}")]
    [InlineData("apiKeys: {a: {value: \"hunter2}}")]
    [InlineData("apiKeys: {a: {value: *hunter2 }}")]
    [InlineData("apiKeys: {a: {value: !hunter2 }}")]
    public void Error_NeverEchoesASecret(string section)
    {
        var loaded = Configs.Load(section + Route);

        Assert.NotEmpty(loaded.Errors);
        Assert.DoesNotContain("hunter2", string.Join('\n', loaded.Faults.Concat(loaded.Warnings)));
    }
}
