using System.Diagnostics;
using ExtAuthz.Demo.Checks;
using ExtAuthz.Demo.Issuer;

namespace ExtAuthz.Demo.Scenario;

/// <summary>The requests of the demo, each with its expected outcome.</summary>
internal static class Tour
{
    private const string AsOrderService = "x-auth-principal: order-service\nx-auth-scopes: read write admin";
    private const string AsReporting = "x-auth-principal: reporting\nx-auth-scopes: read";
    private const string AsCarrier = "x-auth-principal: acme\nx-carrier-tier: gold";

    public static async Task<List<TourResult>> Run(DemoServers servers)
    {
        var orderService = Caller.Bearer("order-service", await servers.RequestToken("order-service"));
        var reporting = Caller.Bearer("reporting", await servers.RequestToken("reporting"));
        var anHourAgo = DateTimeOffset.UtcNow.AddHours(-1).ToUnixTimeSeconds();
        var issuer = servers.Issuer;
        var expired = Caller.Bearer("expired token", issuer.Mint(new { scope = "read", iat = anHourAgo - 600, exp = anHourAgo }));
        var foreignKey = new SigningKey(id: issuer.Keys[0].Id);
        var forged = Caller.Bearer("forged token", issuer.Mint(new { scope = "read" }, foreignKey));
        var carrier = new Caller("carrier", "x-carrier-key", CarrierAuthorizer.Key);
        var wrongKey = new Caller("wrong key", "x-carrier-key", "a-guess");
        var impostor = new Caller("forged header", "x-auth-principal", "admin");
        var anonymous = new Caller("anonymous");

        (string Request, Caller Caller, Outcome Expected)[] steps =
        [
            ("GET /orders/42", reporting, new("GET /orders/{id}", 200, "allowed", AsReporting)),
            ("POST /orders", reporting, new("POST /orders", 403, "missing_scope")),
            ("POST /orders", orderService, new("POST /orders", 200, "allowed", AsOrderService)),
            ("DELETE /orders/42", reporting, new("DELETE /orders/{id}", 403, "missing_scope")),
            ("DELETE /orders/42", orderService, new("DELETE /orders/{id}", 200, "allowed", AsOrderService)),
            ("GET /orders/42", anonymous, new("GET /orders/{id}", 401, "missing_identity")),
            ("GET /orders/42", expired, new("GET /orders/{id}", 401, "expired")),
            ("GET /orders/42", forged, new("GET /orders/{id}", 401, "bad_signature")),
            ("GET /parcels/7", carrier, new("ANY /parcels/{id}", 200, "allowed", AsCarrier)),
            ("DELETE /parcels/7", carrier, new("ANY /parcels/{id}", 403, "policy_denied")),
            ("GET /parcels/7", wrongKey, new("ANY /parcels/{id}", 401, "authorizer_unauthorized")),
            ("GET /health", impostor, new("GET /health", 200, "allowed", "x-auth-principal removed")),
            ("GET /about", anonymous, new("$default", 200, "allowed")),
            ("GET /x/../orders", anonymous, new("", 400, "bad_path")),
        ];

        List<TourResult> results = [];
        foreach (var (line, caller, expected) in steps)
        {
            var request = caller.AddHeaderTo(Request.Parse(line));
            results.Add(new TourResult(request, caller.Name, expected, await Check(servers.Client, request, caller)));
        }

        return results;
    }

    private static async Task<Outcome> Check(CheckClient client, Request request, Caller caller)
    {
        using var span = Tracing.Source.StartActivity($"{request} ({caller.Name})", ActivityKind.Client);
        var answer = await client.Check(request.ToCheck(), span?.Id is { } id ? [("traceparent", id)] : []);
        span?.SetTag("http.response.status_code", answer.Status);
        return Outcome.Of(request, answer);
    }

    private sealed record Caller(string Name, string? Header = null, string Value = "")
    {
        public static Caller Bearer(string name, string token) => new(name, "authorization", $"Bearer {token}");

        public Request AddHeaderTo(Request request) => Header is null ? request : request.Header(Header, Value);
    }
}
