using System.Text.Json.Nodes;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Introspection;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is an introspection endpoint's answer. A second parser checks each allow.</summary>
internal sealed class IntrospectionTarget : ITarget
{
    private readonly IntrospectionConfig _config;
    private readonly Gateway _gateway;
    private byte[] _answer = [];

    public IntrospectionTarget()
    {
        var config = Sandbox.Load("""
            authorizers:
              opaque: {type: introspection, url: "https://issuer.test/", clientId: a, clientSecret: b, audience: api, issuer: me}
            routes:
              GET /books: {authorizer: opaque, scopes: read, headers: {x-user: $context.authorizer.claims.username}}
            """).Require();
        _config = (IntrospectionConfig)config.Authorizers[0];
        _gateway = Sandbox.Build(config, _ => new StandInAuthorizer(Authorize));
    }

    public IEnumerable<string> Seeds =>
    [
        """{"active":true,"iss":"me","aud":["api"],"scope":"read x","exp":1700000100,"nbf":1.6e9,"token_type":"Bearer","sub":"a"}""",
        """{"active":true,"iss":"me","client_id":"api","scp":["read"],"typ":"refresx","token_use":"access","username":"\u00e9\n"}""",
        """{"active":false,"token_type":"DPoP"}""",
    ];

    public IEnumerable<string> Words =>
        Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Authorizers/Introspection", "src/ExtAuthz.Core/Authorizers/Bearer");

    public bool Run(byte[] input)
    {
        _answer = input;
        if (_gateway.Decide("GET", "/books").IsDenial)
        {
            return false;
        }

        var answer = Json.ReadObject(input);
        var now = StoppedClock.Now.ToUnixTimeSeconds();
        Must.Hold((bool)answer["active"]! && (string?)answer["iss"] == "me", "the token is not active, or is another issuer's");
        Must.Hold(((double?)answer["exp"] ?? now + 1) > now && ((double?)answer["nbf"] ?? 0) <= now, "wrong time");
        Must.Hold(Json.Texts(answer["aud"] ?? answer["client_id"]).Contains("api"), "wrong audience");
        var scopes = Json.Texts(answer["scope"]).Concat(Json.Texts(answer["scp"]));
        Must.Hold(scopes.Any(scope => scope.Split(' ').Contains("read")), "wrong scope");
        Must.Hold(!Says(answer["token_type"], "DPoP") && !Says(answer["typ"], "refresh"), "it is not a bearer access token");
        return true;
    }

    private static bool Says(JsonNode? claim, string text) => $"{claim}".Equals(text, StringComparison.OrdinalIgnoreCase);

    private AuthorizerResult Authorize(CheckContext context)
    {
        if (!JsonText.TryParseObject(_answer, out var json))
        {
            return IntrospectionAnswers.Unavailable("its answer is not a JSON object");
        }

        return IntrospectionAnswers.CheckForRequest(_config, IntrospectionAnswers.Read(_config, json), context);
    }
}
