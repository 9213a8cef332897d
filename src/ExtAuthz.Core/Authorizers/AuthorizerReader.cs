using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers;

internal static class AuthorizerReader
{
    /// <summary>One whose type is wrong keeps its name, so that its routes get no error of their own.</summary>
    public static Dictionary<string, AuthorizerConfig?> Read(Setting? authorizers, ApiSettings api)
    {
        Dictionary<string, AuthorizerConfig?> found = [];
        foreach (var (key, setting) in authorizers?.Entries() ?? [])
        {
            if (IsNone(setting.Name))
            {
                key.Error("an authorizer cannot be named `none`, which opens a route", "rename it");
            }

            found[setting.Name] = ReadType(setting) switch
            {
                "jwt" => TokenReader.ReadJwt(setting),
                "cognito" => TokenReader.ReadCognito(setting),
                "lambda" => LambdaReader.Read(setting, api),
                "iam" => IamReader.Read(setting, api),
                _ => null,
            };
        }

        return found;
    }

    public static bool IsNone(string? name) => "none".Equals(name, StringComparison.OrdinalIgnoreCase);

    // Never left unresolved: a route must not look open because its authorizer is unknown.
    private static string? ReadType(Setting setting)
    {
        var type = setting.Section("*").Required("type", "write `jwt`, `cognito`, `lambda` or `iam`");
        if (type is { IsIncomplete: true, Node: ScalarNode })
        {
            type.Error("the authorizer's `type` is not known", "write it in place");
        }

        return type?.Choice("jwt", "cognito", "lambda", "iam");
    }
}
