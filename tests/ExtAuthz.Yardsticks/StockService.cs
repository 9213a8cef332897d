using Envoy.Service.Auth.V3;
using Grpc.Core;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Yardsticks;

/// <summary>The service that one would write first: no routes, no cache, and the stock handler on every call.</summary>
internal sealed class StockService(string keySet, string issuer, string clientId, string scope) : Authorization.AuthorizationBase
{
    private const string Bearer = "Bearer ";

    private readonly JsonWebTokenHandler _handler = new();
    private readonly TokenValidationParameters _parameters = new()
    {
        ValidIssuer = issuer,
        IssuerSigningKeys = new JsonWebKeySet(keySet).GetSigningKeys(),
        // A Cognito access token names its client in client_id and has no aud.
        AudienceValidator = (_, token, _) => ((JsonWebToken)token).TryGetPayloadValue("client_id", out string id) && id == clientId,
    };

    public override async Task<CheckResponse> Check(CheckRequest request, ServerCallContext context)
    {
        var headers = request.Attributes.Request.Http.HeaderMap.Headers;
        var header = headers.FirstOrDefault(entry => entry.Key.Span.SequenceEqual("authorization"u8));
        if (header?.RawValue.ToStringUtf8() is not { } credential || !credential.StartsWith(Bearer, StringComparison.Ordinal))
        {
            return Answers.Deny(401);
        }

        var result = await _handler.ValidateTokenAsync(credential[Bearer.Length..], _parameters);
        if (!result.IsValid)
        {
            return Answers.Deny(401);
        }

        var token = (JsonWebToken)result.SecurityToken;
        return token.TryGetPayloadValue("scope", out string scopes) && scopes.Split(' ').Contains(scope)
            ? Answers.Allow("x-auth-principal", token.Subject)
            : Answers.Deny(403);
    }
}
