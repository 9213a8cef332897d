using ExtAuthz.Core.Routing;

namespace ExtAuthz.Tests.Routing;

public sealed class AccessSettingsTests
{
    public static TheoryData<string> Settings =>
        [.. typeof(AccessSettings).GetProperties().Where(property => property.CanWrite).Select(property => property.Name)];

    // A new setting fails here until a route below uses it, and then until the record's parts list it.
    [Theory]
    [MemberData(nameof(Settings))]
    public void EverySetting_OnItsOwn_ProtectsARouteAndTellsItApart(string name)
    {
        var routes = Configs.Valid($$$"""
            authorizers:
              users: { {{{Configs.Jwt}}} }
              aws: {type: iam, principals: []}
            routes:
              GET /open: {authorizer: none}
              GET /a: {authorizer: users, scopes: read, require: {claim: sub, equals: a}, apiKeyRequired: true, throttle: {rate: 1}}
              GET /b: {authorizer: aws, grantInvoke: "*"}
            """).Routes;
        var property = typeof(AccessSettings).GetProperty(name)!;
        var open = routes[0].Access;
        var withOneSetting = routes.Skip(1).Select(route =>
        {
            var copy = open with { };
            property.SetValue(copy, property.GetValue(route.Access));
            return copy;
        });

        Assert.False(open.Protects);
        Assert.Contains(withOneSetting, access => access.Protects && access.ComputeFingerprint() != open.ComputeFingerprint());
    }
}
