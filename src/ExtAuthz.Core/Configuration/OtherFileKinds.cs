using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Configuration;

/// <summary>Recognizes the files that users give in place of a config, which would otherwise get an error for each of their keys.</summary>
internal static class OtherFileKinds
{
    private const string ImportIt = "turn it into a config with `extauthz import FILE`";

    /// <exception cref="DocumentException">The file is of another kind.</exception>
    public static void Reject(Node root)
    {
        if (root is MappingNode mapping && mapping["routes"] is null && Recognize(mapping) is var (kind, fix))
        {
            throw new DocumentException(root.Position, $"this is {kind}, not an extauthz config", fix);
        }
    }

    private static (string Kind, string Fix)? Recognize(MappingNode root)
    {
        if (Has("apiVersion") && root["kind"] is ScalarNode kind)
        {
            return kind.Text == "ConfigMap"
                ? ("a Kubernetes ConfigMap", "give the file that is under its `data`")
                : ("a Kubernetes manifest", "give the config file itself");
        }

        if (Has("Resources") || Has("AWSTemplateFormatVersion"))
        {
            return ("a CloudFormation or SAM template", ImportIt);
        }

        if (Has("openapi") || Has("swagger"))
        {
            return ("an OpenAPI document", ImportIt);
        }

        if (Has("static_resources") || Has("dynamic_resources"))
        {
            return ("a config for Envoy", "give the file that `extauthz envoy` made it from");
        }

        if (Has("cases"))
        {
            return ("a file of test cases", "run it with `extauthz test FILE`");
        }

        if (Has("service") && Has("provider"))
        {
            return ("a Serverless Framework file", "run `serverless package`, and give its template to `extauthz import`");
        }

        return null;

        bool Has(string key) => root[key] is not null;
    }
}
