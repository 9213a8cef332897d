namespace ExtAuthz.EndToEnd.Iam;

public sealed class IamFixture : ServiceFixture
{
    internal const string Reports = "arn:aws:iam::123456789012:user/reports";
    internal const string SessionToken = "FwoG/session+token==";

    internal override string Config => $$"""
        api: {id: api1, accountId: "123456789012"}
        stages: {$default: {}, prod: {} }
        authorizers:
          aws:
            type: iam
            principals:
              - {arn: "{{Reports}}", accessKeyId: AKIDREPORTS, secretAccessKey: "{{Signers.Secret}}"}
              - arn: arn:aws:sts::123456789012:assumed-role/batch/run-1
                accessKeyId: ASIABATCH
                secretAccessKey: "{{Signers.Secret}}"
                sessionToken: "{{SessionToken}}"
              - arn: arn:aws:iam::123456789012:user/carol
                accessKeyId: AKIDCAROL
                secretAccessKey: "{{Signers.Secret}}"
                policy:
                  Version: 2012-10-17
                  Statement:
                    - {Effect: Allow, Action: "execute-api:Invoke", Resource: "arn:aws:execute-api:*:*:api1/*/GET/homes/${aws:username}"}
                    - {Effect: Deny, Action: "execute-api:*", Resource: "arn:aws:execute-api:*:*:api1/*/DELETE/*"}
        defaults: {authorizer: aws}
        routes:
          ANY /signed/{proxy+}: {grantInvoke: ["arn:aws:iam::123456789012:user/*", "arn:aws:sts::123456789012:assumed-role/batch/*"]}
          GET /homes/{name}:
          $connect: {grantInvoke: "{{Reports}}"}
        """;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Service.Secrets.Add(Signers.Secret);
    }
}
