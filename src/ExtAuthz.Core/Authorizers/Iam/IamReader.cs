using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Core.Authorizers.Iam;

internal static class IamReader
{
    public static IamConfig Read(Setting setting, ApiSettings api)
    {
        var section = setting.Section("type", "principals", "maxBodyBytes", "require");
        Dictionary<string, SigningPrincipal> principals = [];
        Dictionary<string, PolicyDocument> policies = [];
        foreach (var item in section.Required("principals", "list the keys that may sign, since only AWS knows any others")?.Items() ?? [])
        {
            var entry = item.Section("arn", "accessKeyId", "secretAccessKey", "sessionToken", "policy");
            var arn = entry.Required("arn", "name the user or role")?.Parse(Arn);
            var id = entry.Required("accessKeyId", "give the key's id")?.Text();
            var secret = entry.Required("secretAccessKey", "give it as `${file:PATH}` or `${env:NAME}`")?.Text();
            var (token, policy) = (entry["sessionToken"]?.Text(), entry["policy"]?.Policy(PolicyDocument.ParseIdentity));
            if (arn is null || id is null || secret is null)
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

        return new IamConfig(section, api.Region)
        {
            Principals = [.. principals.Values],
            Policies = policies,
            MaxBodyBytes = (int)(section["maxBodyBytes"]?.Integer(1, 100_000_000) ?? 10_000_000),
        };
    }

    /// <summary>An entry of <c>grantInvoke</c>.</summary>
    public static string Grant(string text) => text == "*" || text.StartsWith("arn:", StringComparison.Ordinal) ? text : Arn(text);

    private static string Arn(string text) => PrincipalArn.Parse(text) is not null
        ? text
        : throw new SyntaxException(
            $"{SafeText.Quote(text)} is not a principal's ARN", "write it like `arn:aws:iam::123456789012:user/reports`");
}
