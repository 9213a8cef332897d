using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Introspection;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Registry;

/// <summary>Every <c>type</c> of authorizer, with the reader of its settings. A new type is a folder, and one line here.</summary>
internal static class AuthorizerTypes
{
    public static readonly OrderedDictionary<string, Func<Setting, ApiInfo, AuthorizerConfig>> Readers = new()
    {
        ["jwt"] = (setting, _) => JwtReader.Read(setting),
        ["cognito"] = (setting, _) => CognitoReader.Read(setting),
        ["lambda"] = LambdaReader.Read,
        ["iam"] = IamReader.Read,
        ["introspection"] = (setting, _) => IntrospectionReader.Read(setting),
    };
}
