namespace ExtAuthz.EndToEnd.Monitoring;

/// <summary>A service that has used every feature with a metric, since a series appears only with its first event.</summary>
public sealed class BusyService : IssuerFixture
{
    // Redis's metrics are there whether or not it answers.
    internal override ServiceOptions Options => new() { Arguments = ["--redis", $"127.0.0.1:{Ports.Closed}"] };

    internal override string Config => $$"""
        integrations:
          orders: {type: lambda, url: "{{Stub.Url}}"}
        authorizers:
          users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
          unreachable: {type: jwt, issuer: "http://127.0.0.1:{{Ports.Closed}}", audience: api}
          custom: {type: lambda, url: "{{Stub.Url}}", simpleResponses: true}
          opaque: {type: introspection, url: "{{Stub.Url}}", clientId: gateway, clientSecret: secret, audience: api}
        defaults: {integration: orders}
        routes:
          GET /orders/{id}: {authorizer: users}
          GET /unreachable: {authorizer: unreachable}
          GET /custom: {authorizer: custom}
          GET /opaque: {authorizer: opaque}
        """;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Service.WaitForEvent("keys_failed");

        // The stub answers 404, so each call to it fails.
        var token = Issuer.Mint();
        using var bridge = await BridgeClient.Of(Service);
        await bridge.Send(Request.Get("/orders/1").Bearer(token));
        await bridge.Redeem("unknown");
        await Service.Check("GET /orders/2", token);
        await Service.Check("GET /custom", token);
        await Service.Check("GET /opaque", token);
    }
}
