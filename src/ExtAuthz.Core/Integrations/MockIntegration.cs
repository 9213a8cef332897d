using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Integrations;

/// <summary>A constant response, which the service gives itself once a route's checks have passed.</summary>
internal sealed record MockIntegration(string Name, Position Position, int Status, Header[] Headers, string Body)
    : Integration(Name, Position)
{
    public override string Type => "mock";

    public override string Address => "mock";

    public override string? BackendId => null;

    // A mock reads no path, so it cannot take one route's request for another's.
    public override string BackendOf(RouteKey route) => $"mock {route.Text}";

    /// <param name="context">The check.</param>
    /// <param name="corsHeaders">Null without <c>api.cors</c>. They replace the mock's own, as they do any backend's.</param>
    public DirectAnswer Answer(CheckContext context, List<Header>? corsHeaders)
    {
        var headers = Headers.Where(header => corsHeaders is null || !IsCorsHeader(header)).ToList();
        foreach (var added in DenialReplies.RequestIdHeaders(context).Concat(corsHeaders ?? []))
        {
            var index = headers.FindIndex(header => header.Name == added.Name);
            if (index < 0)
            {
                headers.Add(added);
            }
            else
            {
                headers[index] = added.Appends ? new Header(added.Name, $"{headers[index].Value}, {added.Value}") : added;
            }
        }

        return new DirectAnswer(Status, Body, headers);
    }

    private static bool IsCorsHeader(Header header) => header.Name.StartsWith("access-control-", StringComparison.Ordinal);
}
