using CsCheck;
using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using Google.Protobuf;
using Grpc.Core;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Envoy allows whenever the status is 0 or absent, and may be set to allow on a gRPC error.</summary>
public sealed class DenialTests(DenialTests.Fixture fixture) : IClassFixture<DenialTests.Fixture>
{
    private static readonly Method<byte[], CheckResponse> RawCheck = new(
        MethodType.Unary,
        "envoy.service.auth.v3.Authorization",
        "Check",
        Marshallers.Create<byte[]>(bytes => bytes, bytes => bytes),
        Marshallers.Create(response => response.ToByteArray(), CheckResponse.Parser.ParseFrom));

    [Fact]
    public async Task Check_AnyBytesWithoutCredentials_IsADenialWithANonZeroStatus()
    {
        var requests = Gen.Select(
            Gen.OneOf("GET", "OPTIONS", "get", "HEAD"),
            Gen.OneOf("/books", "/BOOKS", "/function", "/signed", "/keyed", "/shut", "/ruled", "/..", "/books/x", ""),
            Gen.OneOf("", "a.b.c", "a,Bearer b").Null(),
            (method, path, token) => new Request(method, path)
                .Bearer(token).Header("origin", "https://app.example").Header("access-control-request-method", "GET"));
        var changes = Gen.Select(Gen.Int[0, 10_000], Gen.Byte).Array[0, 3];
        var checks = Gen.OneOf(requests, CheckRequestReaderTests.Requests).Select(request => request.ToCheck());
        foreach (var message in Gen.Select(checks, changes, Mutate).Draw(3000))
        {
            var response = await Send(message);

            Assert.NotEqual(0, response.Status.Code);
            Assert.Null(response.OkResponse);
            Assert.InRange(response.DeniedResponse.Status.Code, 204, 503);
            Assert.NotEqual("internal_error", response.ReadMetadata().Fields["reason"].StringValue);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("0A05")]
    [InlineData("FFFFFFFFFFFFFFFFFFFFFF")]
    [InlineData("0B0C")]
    public async Task Check_NoProtobuf_IsABadRequest(string hex)
    {
        var answer = new Answer(new CheckRequest(), await Send(Convert.FromHexString(hex)));

        Assert.Equal((400, "bad_request"), answer.Outcome);
    }

    [Fact]
    public async Task Check_CutAnywhere_IsABadRequest()
    {
        var whole = Request.Get("/books").ToCheck().ToByteArray();

        for (var length = 0; length < whole.Length; length++)
        {
            Assert.Equal((400, "bad_request"), new Answer(new CheckRequest(), await Send(whole[..length])).Outcome);
        }
    }

    [Fact]
    public async Task Check_LargerThanTheLimit_IsABadRequest_ThatIsLoggedWithItsCause()
    {
        var answer = await fixture.Service.Check(Request.Post("/signed") with { Body = new byte[15_000_000] });

        Assert.Equal((400, "bad_request"), answer.Outcome);
        await fixture.Service.Process.WaitForLine(line => line.Contains("the check's message is too large"), "the cause was logged");
    }

    [Theory]
    [InlineData("")]
    [InlineData("0000")]
    [InlineData("00000000050A")]
    [InlineData("00FFFFFFFF")]
    [InlineData("0700000000")]
    [InlineData("0100000001FF")]
    [InlineData("00000000000000000000")]
    public async Task Call_WithBrokenGrpcFraming_IsABadRequest(string hex)
    {
        var response = await RawCall.Send(fixture.Service, RawCall.UsualHeaders, Convert.FromHexString(hex));

        Assert.Equal((400, "bad_request"), new Answer(new CheckRequest(), response).Outcome);
    }

    [Theory]
    [InlineData("envoy.service.auth.v2.Authorization", "Check")]
    [InlineData("envoy.service.auth.v3.Authorization", "Other")]
    public async Task Call_OfAnUnknownMethod_IsUnimplemented(string service, string name)
    {
        var method = new Method<byte[], CheckResponse>(
            MethodType.Unary, service, name, RawCheck.RequestMarshaller, RawCheck.ResponseMarshaller);
        var options = new CallOptions(deadline: DateTime.UtcNow + Wait.Limit);

        using var call = fixture.Service.Channel.CreateCallInvoker().AsyncUnaryCall(method, host: null, options, []);

        Assert.Equal(StatusCode.Unimplemented, (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).StatusCode);
    }

    [Fact]
    public async Task Call_WhoseDeadlineHasPassed_IsStillDenied()
    {
        var check = Request.Get("/function").Bearer("late").ToCheck();
        var body = RawCall.Frame(check.ToByteArray());

        var response = await RawCall.Send(fixture.Service, [.. RawCall.UsualHeaders, ("grpc-timeout", "1n")], body);

        Assert.Equal((500, "authorizer_failed"), new Answer(check, response).Outcome);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(127)]
    [InlineData(128)]
    [InlineData(1100)]
    [InlineData(16_384)]
    [InlineData(23_000)]
    public async Task Check_AnswerOfAnyLength_ArrivesWhole(int length)
    {
        var subject = new string('s', length);

        var answer = await fixture.Service.Check("GET /books", fixture.Issuer.Mint(new { sub = subject }));

        Assert.Equal((subject, subject), (answer.Backend.Headers["x-auth-principal"], answer.Metadata["principal"]));
    }

    private static byte[] Mutate(CheckRequest check, (int At, byte Value)[] changes)
    {
        var bytes = check.ToByteArray();
        Array.ForEach(changes, change => bytes[change.At % bytes.Length] = change.Value);
        return bytes;
    }

    private async Task<CheckResponse> Send(byte[] message) => await fixture.Service.Channel.CreateCallInvoker()
        .AsyncUnaryCall(RawCheck, null, new CallOptions(deadline: DateTime.UtcNow + Wait.Limit), message);

    /// <summary>No route of it is open to a caller without credentials.</summary>
    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$$"""
            api:
              cors: {allowOrigins: "https://app.example", allowMethods: GET}
            authorizers:
              users: {type: jwt, issuer: "{{{Issuer.Url}}}", audience: api}
              function: {type: lambda, url: "http://127.0.0.1:{{{Ports.Closed}}}", identitySource: $request.header.authorization}
              aws: {type: iam, principals: []}
            routes:
              GET /books: {authorizer: users}
              ANY /function: {authorizer: function}
              ANY /signed: {authorizer: aws}
              ANY /keyed: {authorizer: none, apiKeyRequired: true}
              ANY /shut: {authorizer: none, throttle: {rate: 0}}
              ANY /ruled: {authorizer: none, require: {value: $context.identity.sourceIp, inCidr: 203.0.113.77}}
            """;
    }
}
