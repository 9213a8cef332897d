using System.Globalization;
using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Pipeline;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a userInfo answer, as it is and signed by the issuer. A second parser checks each allow.</summary>
internal sealed class UserInfoTarget : ITarget, IDisposable
{
    private readonly TokenSigner _signer = new();
    private readonly HttpResponseMessage _noHeaders = new();
    private readonly UserInfoLoader _loader;
    private readonly Gateway _gateway;
    private byte[] _answer = [];

    public UserInfoTarget()
    {
        var config = Sandbox.Load(
            $$$"""
            authorizers:
              users: {type: jwt, issuer: {{{TokenSigner.Issuer}}}, audience: api, jwksFile: keys.json, userInfoUrl: "https://issuer.test/"}
            routes:
              GET /adult:
                authorizer: users
                require: {value: $context.authorizer.userInfo.birthdate, olderThanYears: 18}
                headers: {x-email: $context.authorizer.userInfo.email}
            """,
            _signer.KeySet).Require();
        var jwt = (JwtConfig)config.Authorizers[0];
        var keys = new FixedKeys(KeySet.Parse(Encoding.UTF8.GetBytes(_signer.KeySet)));
        _loader = new UserInfoLoader(jwt, new Dictionary<string, IKeySource> { [TokenSigner.Issuer] = keys }, new StoppedClock());

        var token = new CaseCredentials(JsonElement.Parse("""{"sub":"alice","azp":"app"}"""), null, null, null);
        var authorizer = new StandInAuthorizer(context => jwt.AuthorizeCase(token, context)) { LoadUserInfo = LoadAsync };
        _gateway = Sandbox.Build(config, _ => authorizer);
    }

    public IEnumerable<string> Seeds
    {
        get
        {
            const string Attributes = """{"sub":"alice","birthdate":"2005-11-14","email":"\u00e9@a.example"}""";
            using var stranger = new TokenSigner();
            return
            [
                Attributes,
                """{"sub":"alice","birthdate":"1990","iss":"test-issuer","aud":["app"],"exp":1700000100,"iat":1.7e9}""",
                stranger.Sign(TokenSigner.Header, Encoding.UTF8.GetBytes(Attributes)) + "\n",
            ];
        }
    }

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Authorizers/Jwt", "src/ExtAuthz.Core/Authorizers/Bearer");

    public bool Run(byte[] input)
    {
        var isAllowed = Allows(input);
        var isAllowedWhenSigned = Allows(Encoding.ASCII.GetBytes(_signer.Sign(TokenSigner.Header, input)));
        if (!isAllowed && !isAllowedWhenSigned)
        {
            return false;
        }

        // This throws for a JWT, which the fuzzer cannot have signed.
        var attributes = Json.ReadObject(input);
        Must.Hold((string?)attributes["sub"] == "alice", "the attributes are another user's");
        if (DateTimeOffset.TryParse($"{attributes["birthdate"]}Z", CultureInfo.InvariantCulture, out var birthdate))
        {
            Must.Hold(birthdate <= StoppedClock.Now.AddYears(-18), "a minor passed");
        }

        if (isAllowedWhenSigned)
        {
            Must.Hold($"{attributes["iss"] ?? TokenSigner.Issuer}" == TokenSigner.Issuer, "wrong issuer");
            Must.Hold(Json.Texts(attributes["aud"] ?? "app").Any(audience => audience is "app" or "api"), "wrong audience");
        }

        return true;
    }

    public void Dispose()
    {
        _signer.Dispose();
        _noHeaders.Dispose();
    }

    private bool Allows(byte[] answer)
    {
        _answer = answer;
        return !_gateway.Decide("GET", "/adult").IsDenial;
    }

    private async Task<UserInfoResult> LoadAsync(CheckContext context)
    {
        try
        {
            var response = new Fetched(200, _answer, _noHeaders.Headers, "application/json");
            return await _loader.ReadResponseAsync(response, (JwtIdentity)context.Identity!);
        }
        catch (FetchException error)
        {
            return UserInfoResult.Denied(new Denial(Reason.UserInfoUnavailable, error.Message));
        }
    }
}
