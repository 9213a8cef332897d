using System.Text.RegularExpressions;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>Reads a REST API's <c>COGNITO_USER_POOLS</c> authorizer.</summary>
internal sealed partial class CognitoAuthorizerReader(ApiDeclaration api, StageSet stages)
{
    public Authorizer Read(string name, Element poolArns, List<string> sources, Element? validationExpression)
    {
        if (api.Kind != ApiKind.Rest)
        {
            throw poolArns.Error("a Cognito authorizer exists only on REST APIs", "use a JWT authorizer with the pool as its issuer");
        }

        var clientIds = validationExpression is { Text.Length: > 0 } ? ReadClientIds(validationExpression) : null;
        var poolIds = poolArns.Items.ConvertAll(arn => ReadPoolId(name, arn));
        var settings = new YamlMap { { "userPoolId", YamlList.OneOrMore(poolIds) } };
        if (clientIds is not null)
        {
            // API Gateway matches the expression against `aud`, which only ID tokens have.
            settings.Add("clientIds", clientIds);
            settings.Add("tokenUse", "id");
        }

        settings.Add("identitySource", IdentitySources.ForToken(sources));
        return new Authorizer(name, AuthorizerType.Cognito, settings);
    }

    private static List<string> ReadClientIds(Element expression)
    {
        var match = ClientIdAlternatives().Match(expression.Text);
        if (!match.Success)
        {
            throw expression.Error(
                "a pattern for the app clients of a Cognito authorizer cannot be reproduced",
                "write the ids, as `^(id1|id2)$`");
        }

        return [.. match.Groups["id"].Captures.Select(id => id.Value)];
    }

    // A wholly unknown ARN stays an ARN, which `userPoolId` accepts too.
    private string ReadPoolId(string name, Element arn)
    {
        var poolId = stages.SubstituteVariables(arn).Split(":userpool/")[^1];
        return api.Values.ReplaceDummy(poolId, PoolIdSyntax(), $"{name} PoolId", $"the id of a user pool of `{name}`");
    }

    [GeneratedRegex($@"\A\^?(?:\((?:\?:)?)?(?:\|?\^?(?<id>(?>[A-Za-z0-9_]+)|{DeploymentValues.MarkerPattern})\$?(?=[|)]|\z))+\)?\$?\z")]
    private static partial Regex ClientIdAlternatives();

    [GeneratedRegex(@"\A[a-z]+(?:-[a-z0-9]+)+_[A-Za-z0-9]+\z")]
    private static partial Regex PoolIdSyntax();
}
