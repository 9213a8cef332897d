using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ExtAuthz.EndToEnd.Commands;

public sealed class TestCommandTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private StubServer _outside = null!;

    public async ValueTask InitializeAsync()
    {
        _outside = await StubServer.Start();
        _folder.Write("extauthz.yaml", $$"""
            integrations:
              books: {url: "http://127.0.0.1:8081/v1"}
            authorizers:
              users: {type: jwt, issuer: "{{_outside.Url}}", audience: api}
              custom: {type: lambda, url: "{{_outside.Url}}", simpleResponses: true, identitySource: $request.header.Authorization}
              policy: {type: lambda, url: "{{_outside.Url}}"}
              aws:
                type: iam
                principals:
                  - {arn: "arn:aws:iam::000000000000:user/reports", accessKeyId: AKID1, secretAccessKey: one}
                  - {arn: "arn:aws:iam::000000000000:user/intern", accessKeyId: AKID2, secretAccessKey: two}
            defaults: {integration: books}
            routes:
              GET /books: {authorizer: users, scopes: read, headers: {x-token: $request.header.authorization} }
              GET /verified: {authorizer: users, require: {value: $context.authorizer.userInfo.email_verified, equals: true} }
              GET /custom: {authorizer: custom, headers: {x-tier: $context.authorizer.tier} }
              GET /policy: {authorizer: policy}
              GET /reports: {authorizer: aws, grantInvoke: "arn:aws:iam::000000000000:user/reports"}
              GET /office: {authorizer: none, require: {value: $context.identity.sourceIp, inCidr: 10.0.0.0/8} }
              GET /till: {authorizer: none, require: {value: $context.identity.clientCert.subjectDN, equals: CN=till} }
              GET /once: {authorizer: none, throttle: {rate: 0.001, burst: 1} }
            """);
    }

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return _outside.DisposeAsync();
    }

    [Fact]
    public async Task CasesOfEveryKind_Pass_WithoutACallToTheOutside()
    {
        using var key = ECDsa.Create();
        using var certificate = new CertificateRequest("CN=till", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddDays(1));
        _folder.Write("till.pem", certificate.ExportCertificatePem());

        var result = await Run("""
            - {request: GET /books, claims: {sub: a, scope: read}, expect: {status: 200, integration: books, backendPath: /v1/books}}
            - {request: GET /books, claims: {scope: read, exp: 1}, expect: {reason: expired}}
            - {request: GET /books, claims: {scope: read, aud: other}, expect: {reason: wrong_audience}}
            - {request: GET /books, claims: {scope: read, iss: other}, expect: {reason: wrong_issuer}}
            - {request: GET /books, expect: {status: 401, headers: {WWW-Authenticate: Bearer}}}
            - {request: GET /verified, claims: {sub: a}, userInfo: {email_verified: true}, expect: {status: 200}}
            - {request: GET /verified, claims: {sub: a}, userInfo: {email_verified: false}, expect: {reason: rule_failed}}
            - {request: GET /verified, claims: {sub: a}, userInfo: {sub: b, email_verified: true}, expect: {reason: userinfo_rejected}}
            - request: GET /custom
              headers: {Authorization: x}
              answer: {isAuthorized: true, context: {tier: gold}}
              expect: {status: 200, headers: {x-tier: gold}}
            - {request: GET /custom, headers: {authorization: x}, answer: {isAuthorized: false}, expect: {reason: authorizer_denied}}
            - {request: GET /custom, answer: {isAuthorized: true}, expect: {reason: missing_identity}}
            - request: GET /policy
              answer:
                principalId: a
                policyDocument: {Version: "2012-10-17", Statement: {Effect: Deny, Action: "execute-api:Invoke", Resource: "*"}}
              expect: {reason: policy_denied}
            - {request: GET /reports, principal: "arn:aws:iam::000000000000:user/reports", expect: {status: 200}}
            - {request: GET /reports, principal: "arn:aws:iam::000000000000:user/intern", expect: {reason: policy_denied}}
            - {request: GET /office, sourceIp: 10.0.0.1, expect: {status: 200}}
            - {request: GET /office, expect: {status: 403}}
            - {request: GET /till, clientCert: till.pem, expect: {status: 200}}
            - {request: GET /till, expect: {status: 403}}
            - {request: GET /once, headers: {x-auth-principal: root}, expect: {status: 200, headers: {x-auth-principal: null}}}
            - {name: each case has a full bucket, request: GET /once, expect: {status: 200}}
            """);

        Assert.EndsWith("ok    each case has a full bucket\n20 passed, 0 failed\n", result.EnsureSuccess().Stdout);
        Assert.Empty(_outside.Requests);
    }

    [Fact]
    public async Task FailingCases_ExitWith1_AndShowExpectedAndActual()
    {
        var result = await Run("""
            - {name: scope, request: GET /books, claims: {scope: write}, expect: {status: 200, reason: allowed, integration: books}}
            - {request: "GET /once?key=secret", expect: {route: GET /books, backendPath: /once}}
            - {name: unmapped, request: GET /once, headers: {x-role: admin}, expect: {headers: {x-role: null}}}
            - name: token
              request: GET /books
              headers: {authorization: Bearer a-token-that-must-stay-secret}
              claims: {scope: read}
              expect: {headers: {x-token: null}}
            - {name: fine, request: GET /once, expect: {status: 200}}
            """);

        Assert.Equal((1, ""), (result.ExitCode, result.Stderr));
        Assert.Equal(
            """
            FAIL  scope
                  cases.yaml:2:3: status: expected `200`, found `403`
                  cases.yaml:2:3: reason: expected `allowed`, found `missing_scope`
                  cases.yaml:2:3: integration: expected `books`, found none
                  it was 403 missing_scope: expected one of `read`; the token has `write`
            FAIL  GET /once
                  cases.yaml:3:3: route: expected `GET /books`, found `GET /once`
                  cases.yaml:3:3: backendPath: expected `/once`, found `/v1/once`
                  it was 200 allowed
            FAIL  unmapped
                  cases.yaml:4:3: x-role: expected none, found `admin`
                  it was 200 allowed
            FAIL  token
                  cases.yaml:5:3: x-token: expected none, found `Bearer [hidden]`
                  it was 200 allowed
            ok    fine
            1 passed, 4 failed

            """,
            result.Stdout);
    }

    [Fact]
    public async Task BadCases_ExitWith2_WithEveryError_AndNoneRuns()
    {
        var result = await Run("""
            - {request: GET /once, expect: {status: 200}}
            - {request: /once, expect: {status: 200}}
            - {request: GET /once}
            - {request: GET /once, expect: {}}
            - {request: GET /once, expect: {staus: 200}}
            - {request: GET /once, expect: {reason: expierd}}
            - {request: GET /once, clientCert: extauthz.yaml, expect: {status: 200}}
            """);

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Collection(
            result.Stderr.TrimEnd().Split('\n'),
            line => Assert.StartsWith("cases.yaml:3:13: `request` is not a method and a path;", line),
            line => Assert.Matches("^cases.yaml:4:3: .* has no `expect`;", line),
            line => Assert.Matches("^cases.yaml:5:.* the case could never fail;", line),
            line => Assert.Matches("^cases.yaml:6:.* did you mean `status`", line),
            line => Assert.Matches("^cases.yaml:7:.*`expired`", line),
            line => Assert.Matches("^cases.yaml:8:.* holds no certificate;", line));
    }

    [Fact]
    public async Task AddressesOfBackendsAndFunctions_NeedNotBeSet_ButOtherVariablesMust()
    {
        _folder.Write("extauthz.yaml", """
            integrations: {books: {url: "${env:BOOKS_URL}/v1"}}
            authorizers: {gate: {type: lambda, function: "${env:GATE}"}}
            defaults: {integration: books}
            routes:
              GET /a: {authorizer: none, require: {value: $request.header.x-team, equals: "${env:TEAM}"}}
              GET /b: {authorizer: gate}
            """);
        const string Cases = "- {request: GET /a, headers: {x-team: red}, expect: {status: 200, backendPath: /v1/a}}";

        var unset = await Run(Cases);
        var set = await Run(Cases + "\nenv: {TEAM: red}");

        Assert.Equal(2, unset.ExitCode);
        Assert.Contains("`TEAM` is not set", Assert.Single(unset.Stderr.TrimEnd().Split('\n')));
        Assert.EndsWith("1 passed, 0 failed\n", set.EnsureSuccess().Stdout);
    }

    [Fact]
    public async Task NoCases_IsNotAPass()
    {
        var result = await Run("  []");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("`cases` is empty", result.Stderr);
    }

    private Task<CommandResult> Run(string cases)
    {
        _folder.Write("cases.yaml", "cases:\n" + cases);
        return new Cli("test", "cases.yaml") { Folder = _folder.Root }.Run();
    }
}
