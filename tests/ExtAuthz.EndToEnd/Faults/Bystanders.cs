namespace ExtAuthz.EndToEnd.Faults;

/// <summary>Routes that have no part in a fault, and callers that must notice nothing.</summary>
internal sealed class Bystanders(LocalIssuer issuer)
{
    public const string Routes = "GET /open: {authorizer: none}\n  GET /bystander: {authorizer: bystander}";

    private readonly string _token = issuer.Mint();
    private readonly string _forged = Forge(issuer);

    public string Authorizer => $$"""bystander: {type: jwt, issuer: "{{issuer.Url}}", audience: api}""";

    /// <summary>One token's claims under another's signature.</summary>
    public static string Forge(LocalIssuer issuer) =>
        string.Join('.', [.. issuer.Mint(new { sub = "mallory" }).Split('.')[..2], issuer.Mint().Split('.')[2]]);

    public async Task<Load> Start(Service service)
    {
        // On a busy machine the first fetch of keys may time out.
        await Wait.Until(async () => (await service.Check("GET /bystander", _token)).Allowed, "the bystanders' keys");
        var load = new Load(service);
        load.Add(() => Request.Get("/open"), (200, "allowed"));
        load.Add(() => Request.Get("/bystander").Bearer(_token), (200, "allowed"));
        load.Add(() => Request.Get("/bystander").Bearer(_forged), (401, "bad_signature"));
        return load;
    }
}
