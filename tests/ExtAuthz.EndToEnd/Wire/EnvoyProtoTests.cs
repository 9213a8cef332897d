using System.Text;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Our protos are a subset of Envoy's that we wrote. These tests use Envoy's own files instead.</summary>
[Slow]
public sealed class EnvoyProtoTests(EnvoyProtoTests.Fixture fixture) : IClassFixture<EnvoyProtoTests.Fixture>
{
    [Fact]
    public async Task EveryFieldOfOurs_HasEnvoysNumberAndType()
    {
        var fields = (await NodeJs.Call("envoy/fields.mjs")).AsArray();

        Assert.Contains(fields, field => (string?)field!["name"] == "envoy.service.auth.v3.OkHttpResponse.headers_to_remove");
        Assert.All(fields, field => Assert.Equal($"{field!["name"]}: {field["envoy"]}", $"{field["name"]}: {field["ours"]}"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ClientBuiltFromEnvoysFiles_ReadsAnAllowAndADenial(bool raw)
    {
        var token = fixture.Issuer.Mint();
        fixture.Service.Secrets.Add(token);
        object[] checks = [Check(raw, ("authorization", $"Bearer {token}"), ("x-auth-scopes", "admin")), Check(raw)];

        var answers = await NodeJs.Call("envoy/client.mjs", new { address = fixture.Service.Listen, checks });

        var (allow, denial) = (answers[0]!, answers[1]!);
        Assert.Equal(0, (int?)allow["status"]?["code"] ?? 0);
        Assert.Equal(["x-auth-principal: alice", "x-auth-route: GET /books/{id}"], Lines(allow["ok_response"]!["headers"]).Order());
        Assert.Contains("x-auth-scopes", allow["ok_response"]!["headers_to_remove"]!.AsArray().Select(name => (string?)name));
        Assert.Equal("books", (string?)allow["dynamic_metadata"]!["fields"]!["integration"]!["stringValue"]);
        Assert.All(allow["ok_response"]!["headers"]!.AsArray(), edit =>
        {
            Assert.Equal("OVERWRITE_IF_EXISTS_OR_ADD", (string?)edit!["append_action"]);
            Assert.False((bool?)edit["append"]!["value"] ?? false);
        });

        Assert.NotEqual(0, (int)denial["status"]!["code"]!);
        Assert.Equal("Unauthorized", (string?)denial["denied_response"]!["status"]!["code"]);
        Assert.Equal("""{"message":"Unauthorized"}""", (string?)denial["denied_response"]!["body"]);
        Assert.Contains("www-authenticate: Bearer", Lines(denial["denied_response"]!["headers"]));
    }

    private static IEnumerable<string> Lines(JsonNode? edits) =>
        edits!.AsArray().Select(edit => $"{edit!["header"]!["key"]}: {edit["header"]!["value"]}");

    // With fields that our protos leave out, as Envoy sends them.
    private static object Check(bool raw, params (string Name, string Value)[] sent)
    {
        (string Name, string Value)[] headers = [(":authority", "api.example"), (":path", "/books/1"), (":method", "GET"), .. sent];
        var http = new Dictionary<string, object> { ["id"] = "7", ["method"] = "GET", ["path"] = "/books/1", ["host"] = "api.example" };
        http[raw ? "header_map" : "headers"] = raw
            ? new { headers = headers.Select(header => new { key = header.Name, raw_value = Encoding.UTF8.GetBytes(header.Value) }) }
            : headers.ToDictionary(header => header.Name, header => header.Value);
        var source = new { address = new { socket_address = new { address = "192.0.2.7", port_value = 4000 } }, principal = "web" };
        return new { attributes = new { source, request = new { time = new { seconds = 1 }, http } } };
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            integrations:
              books: {url: "http://127.0.0.1:8081"}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
            routes:
              GET /books/{id}: {authorizer: users, integration: books}
            """;
    }
}
