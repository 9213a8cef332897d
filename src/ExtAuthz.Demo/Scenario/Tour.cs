using System.Diagnostics;
using ExtAuthz.Demo.Hosting;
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
            ("GET /orders/42", reporting, new("GET /orders/{id}", 200, "allowed", $"orders got GET /orders/42\n{AsReporting}")),
            ("POST /orders", reporting, new("POST /orders", 403, "missing_scope")),
            ("POST /orders", orderService, new("POST /orders", 200, "allowed", $"orders got POST /orders\n{AsOrderService}")),
            ("DELETE /orders/42", reporting, new("DELETE /orders/{id}", 403, "missing_scope")),
            ("DELETE /orders/42", orderService,
                new("DELETE /orders/{id}", 200, "allowed", $"orders got DELETE /orders/42\n{AsOrderService}")),
            ("GET /orders/42", anonymous, new("GET /orders/{id}", 401, "missing_identity")),
            ("GET /orders/42", expired, new("GET /orders/{id}", 401, "expired")),
            ("GET /orders/42", forged, new("GET /orders/{id}", 401, "bad_signature")),
            ("GET /parcels/7", carrier, new("ANY /parcels/{id}", 200, "allowed", $"orders got GET /parcels/7\n{AsCarrier}")),
            ("DELETE /parcels/7", carrier, new("ANY /parcels/{id}", 403, "policy_denied")),
            ("GET /parcels/7", wrongKey, new("ANY /parcels/{id}", 401, "authorizer_unauthorized")),
            ("GET /health", impostor, new("GET /health", 200, "allowed", "orders got GET /health")),
            ("GET /about", anonymous, new("$default", 200, "allowed", "legacy got GET /about")),
            ("GET /x/../orders", anonymous, new("", 400, "bad_path")),
        ];

        await WaitForKeys(servers.Gateway, forged);
        List<TourResult> results = [];
        foreach (var (request, caller, expected) in steps)
        {
            results.Add(new TourResult(request, caller.Name, expected, await Send(servers, request, caller)));
        }

        return results;
    }

    // On a busy machine the first key fetch can time out during JIT compilation. A forged token starts it, and reaches no backend.
    private static Task WaitForKeys(DevGateway gateway, Caller forged) =>
        Wait.Until(async () => (await gateway.Send("GET /orders/0", forged.Header, forged.Value)).Status != 503, "the issuer's keys");

    private static async Task<Outcome> Send(DemoServers servers, string request, Caller caller)
    {
        using var span = Tracing.Source.StartActivity($"{request} ({caller.Name})", ActivityKind.Client);
        var reply = await servers.Gateway.Send(request, caller.Header, caller.Value);
        span?.SetTag("http.response.status_code", reply.Status);
        return Outcome.Of(reply, servers.Backends.Take());
    }

    private sealed record Caller(string Name, string? Header = null, string Value = "")
    {
        public static Caller Bearer(string name, string token) => new(name, "authorization", $"Bearer {token}");
    }
}
