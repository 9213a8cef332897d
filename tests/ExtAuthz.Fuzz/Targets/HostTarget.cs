using System.Text;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a host and a path. A custom domain, in any spelling that a URL may have, reaches only its own stages.</summary>
internal sealed class HostTarget : ITarget
{
    private readonly Gateway[] _gateways = [Build(disablesEndpoint: false), Build(disablesEndpoint: true)];

    public IEnumerable<string> Seeds =>
    [
        "api.example.com /books", "API.example.com.:443 /beta/v2/books", "a.shop.example /v2/books", "u@[::1]:80 /internal/books",
        "api.example.com //beta//v2/x", "b.a.shop.example /internal/books", "api.example.com. /internal/books",
        "u@A.shop.example:1 /internal/books",
    ];

    public IEnumerable<string> Words => ["/internal", "api.example.com", ".shop.example", "\u212A", "\u3002"];

    public bool Run(byte[] input)
    {
        if (Encoding.UTF8.GetString(input).Split(' ', 2) is not [var host, var path])
        {
            return false;
        }

        var request = Request.Describe("GET", path, [("host", host)]);
        var decisions = Array.ConvertAll(_gateways, gateway => gateway.Decide(request));
        Must.Hold(decisions[1].IsDenial || decisions[1].Stage != "internal", "a stage without a domain was reached");
        if (decisions[0].IsDenial || NameOf(host) is not { } name)
        {
            return false;
        }

        var labels = name.Split('.');
        if (labels is ["api", "example", "com"])
        {
            Must.Hold(decisions[0].Stage is "prod" or "beta", $"{host} reached the stage {decisions[0].Stage}");
        }
        else if (labels is [_, "shop", "example"])
        {
            Must.Hold(decisions[0].Stage == "shop", $"{host} reached the stage {decisions[0].Stage}");
        }
        else
        {
            Must.Hold(decisions[1].IsDenial, $"{host} passed for a custom domain");
        }

        return true;
    }

    // Envoy passes only a host that is printable ASCII and has no character that ends a URL's authority.
    private static string? NameOf(string host)
    {
        var isAuthority = !host.AsSpan().ContainsAnyExceptInRange('!', '~') && !host.AsSpan().ContainsAny("/?#\\");
        return isAuthority && Uri.TryCreate($"http://{host}/", UriKind.Absolute, out var url) ? url.Host.TrimEnd('.') : null;
    }

    private static Gateway Build(bool disablesEndpoint) => Sandbox.Build(Sandbox.Load($$$"""
        api: {disableExecuteApiEndpoint: {{{disablesEndpoint}}}}
        stages: {prod: {}, beta: {}, shop: {}, internal: {}}
        domains:
          api.example.com: {/: prod, /beta/v2: beta}
          "*.shop.example": {/v2: shop}
        routes:
          ANY /{proxy+}: {authorizer: none}
        """));
}
