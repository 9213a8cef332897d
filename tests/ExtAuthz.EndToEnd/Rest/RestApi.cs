namespace ExtAuthz.EndToEnd.Rest;

[CollectionDefinition(nameof(RestApi))]
public sealed class SharedRestApi : ICollectionFixture<RestApi>;

public sealed class RestApi : ServiceFixture
{
    internal override string Config => $$"""
        api: {type: rest, id: abcdef123, region: eu-west-1, accountId: "123456789012"}
        stages:
          prod: {variables: {tier: gold} }
        authorizers:
          request:
            type: lambda
            url: {{Stub.Url}}
            identitySource: method.request.header.HeaderAuth1, method.request.querystring.tenant, stageVariables.tier, context.stage
            resultTtl: 0
          token:
            type: lambda
            url: {{Stub.Url}}
            eventType: token
            identityValidationExpression: 'Bearer \w+'
          pool: {type: cognito, userPoolId: eu-west-1_AbCdEf123, issuer: "{{Issuer.Url}}", clientIds: web}
          users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
        defaults: {authorizer: none}
        routes:
          GET /pets:
          GET /shop/cart:
          ANY /shop/{proxy+}:
          ANY /request/{id}/{proxy+}: {authorizer: request}
          ANY /token/{proxy+}:
            authorizer: token
            headers: {x-all: $context.authorizer}
          GET /pool/plain: {authorizer: pool}
          GET /pool/scoped: {authorizer: pool, scopes: [shop/read, shop/write]}
          GET /users: {authorizer: users, scopes: read}
        """;

    /// <summary>The status, the error type and the body.</summary>
    internal static string Describe(Answer answer) => $"{answer.Status} {answer.Headers["x-amzn-errortype"]} {answer.Body}".TrimEnd();
}
