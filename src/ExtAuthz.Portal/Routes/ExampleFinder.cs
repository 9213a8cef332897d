using System.Text;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Portal.Routes;

/// <summary>A request that reaches one route.</summary>
internal sealed record ExampleRequest(string Method, string Url, IReadOnlyList<(string Name, string Value)> Headers)
{
    /// <summary>The gateway's reason when the request comes with no token.</summary>
    public Reason Reason { get; init; }
}

/// <summary>Finds a request for each route by asking the gateway itself, since a narrower route may take the obvious one.</summary>
internal sealed class ExampleFinder(ApiConfig config, Uri apiUrl, TimeProvider clock)
{
    private static readonly string[] VariableValues = ["1", "example", "example-2"];

    // Depths at which a greedy variable or $default may get past the other routes.
    private static readonly string[] DeeperPaths = ["", "/1", "/1/1/1/1"];

    private static readonly (string, string)[] Handshake =
    [
        ("Connection", "Upgrade"), ("Upgrade", "websocket"),
        ("Sec-WebSocket-Version", "13"), ("Sec-WebSocket-Key", "AAAAAAAAAAAAAAAAAAAAAA=="),
    ];

    private static readonly Expectation NoExpectation = new(null, null, null, null, null, []);

    private readonly CaseRunner _gateway = new(config, clock);

    public async Task<ExampleRequest?> FindAsync(RouteKey key)
    {
        var headers = key == RouteKey.Connect ? Handshake : [];
        foreach (var method in MethodsOf(key))
        {
            foreach (var path in PathsOf(key))
            {
                var target = apiUrl.AbsolutePath.TrimEnd('/') + path;
                var request = Request.Describe(method, target, [("host", apiUrl.Authority), .. headers]);
                var noCredentials = new CaseCredentials(null, null, null, null);
                var decision = await _gateway.RunAsync(new TestCase(key.Text, default, request, noCredentials, NoExpectation));
                if (decision.Route == key.Text && decision.Reason != Reason.NearMiss)
                {
                    var url = apiUrl.GetLeftPart(UriPartial.Authority) + target;
                    return new ExampleRequest(method, url, headers) { Reason = decision.Reason };
                }
            }
        }

        return null;
    }

    private static IEnumerable<string> MethodsOf(RouteKey key) =>
        key.Pattern.Method == PathPattern.Any ? RouteKey.Methods.Where(method => method != PathPattern.Any) : [key.Pattern.Method];

    private static IEnumerable<string> PathsOf(RouteKey key)
    {
        if (key == RouteKey.Connect)
        {
            return ["/"];
        }

        var template = key == RouteKey.Default ? "/{proxy+}" : key.Path;
        var endings = key.Pattern.IsFull ? [""] : DeeperPaths;
        return endings.SelectMany(ending => VariableValues.Select(value => Fill(template, value) + ending)).Distinct();
    }

    private static string Fill(string template, string value) =>
        string.Join('/', template.Split('/').Select(segment => segment.StartsWith('{') ? value : Encode(segment)));

    // Keeps what RFC 3986 allows in a segment, so that `/items:batch` stays as it is.
    private static string Encode(string segment) => string.Concat(Encoding.UTF8.GetBytes(segment).Select(octet =>
        char.IsAsciiLetterOrDigit((char)octet) || "-._~!$&'()+,=:@".Contains((char)octet) ? $"{(char)octet}" : $"%{octet:X2}"));
}
