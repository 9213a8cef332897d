using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Core.Authorizers.Iam;

internal static class IamReader
{
    public static IamConfig Read(Setting setting, ApiInfo api)
    {
        var section = setting.Section("type", "principals", "maxBodyBytes", "require");
        Dictionary<string, SigningPrincipal> principals = [];
        Dictionary<string, PolicyDocument> policies = [];
        Dictionary<object, PolicyDocument?> policiesBySource = [];
        foreach (var item in section.Required("principals", "list the keys that may sign, since only AWS knows any others")?.Items() ?? [])
        {
            var entry = item.Section("arn", "accessKeyId", "secretAccessKey", "sessionToken", "policy");
            var arn = entry.Required("arn", "name the user or role")?.Parse(PrincipalSettings.ParseArn);
            var id = entry.Required("accessKeyId", "give the key's id")?.Text();
            var secret = entry.Required("secretAccessKey", "give it as `${file:PATH}` or `${env:NAME}`")?.Text();
            var token = entry["sessionToken"]?.Text();
            var policy = entry["policy"] is { } policySetting ? ReadPolicyOnce(policySetting, policiesBySource) : null;
            if (arn is null || id is null || secret is null)
            {
                continue;
            }

            // A session token alone is no secret: it travels with every request.
            if (entry["secretAccessKey"]!.WarnIfUnfilled("no signature of this principal is accepted"))
            {
                continue;
            }

            if (!principals.TryAdd(id, new SigningPrincipal(arn, id, secret, token)))
            {
                entry.Forbid("accessKeyId", "is that of another principal", "give each its own key");
            }
            else if (policy is not null)
            {
                policies[id] = policy;
            }
        }

        var maxBodyBytes = (int)(section["maxBodyBytes"]?.Integer(1, AuthorizerConfig.LargestMaxBodyBytes) ?? 10_000_000);
        return new IamConfig(section, api.Region, maxBodyBytes) { Principals = [.. principals.Values], Policies = policies };
    }

    // Many principals may share one policy, by a YAML alias or by the same `${file:PATH}`.
    private static PolicyDocument? ReadPolicyOnce(Setting setting, Dictionary<object, PolicyDocument?> policiesBySource)
    {
        object source = setting.Node is ScalarNode scalar ? scalar.Text : setting.Node;
        if (!policiesBySource.TryGetValue(source, out var policy))
        {
            policy = setting.Policy(PolicyDocument.ParseIdentity);
            policiesBySource.Add(source, policy);
        }

        return policy;
    }
}
