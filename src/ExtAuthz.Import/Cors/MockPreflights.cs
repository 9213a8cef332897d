using System.Text.RegularExpressions;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Cors;

/// <summary>Reads the CORS headers that a REST API's mock <c>OPTIONS</c> method responds with.</summary>
internal static partial class MockPreflights
{
    /// <summary>Null unless the integration is a mock that sets <c>Access-Control-Allow-Origin</c>.</summary>
    public static CorsRules? Read(Integration integration)
    {
        if (!integration.IsMock)
        {
            return null;
        }

        var responses = integration.Responses.ConvertAll(candidate => candidate.Settings);
        var response = responses.Find(candidate => ReadHeader(candidate, "Allow-Origin") is not null);
        if (response is null)
        {
            return null;
        }

        return new CorsRules(response)
        {
            AllowOrigins = [.. ReadHeader(response, "Allow-Origin")!, .. OriginsInTemplates(response)],
            AllowMethods = ReadHeader(response, "Allow-Methods") ?? [],
            AllowHeaders = ReadHeader(response, "Allow-Headers") ?? [],
            ExposeHeaders = ReadHeader(response, "Expose-Headers") ?? [],
            AllowCredentials = ReadHeader(response, "Allow-Credentials") is ["true"],
            MaxAge = ReadHeader(response, "Max-Age")?.FirstOrDefault(),
        };
    }

    private static List<string>? ReadHeader(Element response, string name) =>
        CorsRules.ReadList(response["ResponseParameters"]?[$"method.response.header.Access-Control-{name}"]);

    // The CDK puts the first origin in the header, and tests for the others in a mapping template.
    private static IEnumerable<string> OriginsInTemplates(Element response)
    {
        foreach (var template in response["ResponseTemplates"]?.Members ?? [])
        {
            foreach (Match test in OriginTest().Matches(template.Value?.Text ?? ""))
            {
                yield return test.Groups["origin"].Value;
            }
        }
    }

    [GeneratedRegex("""\$origin(?: == |\.matches\()"(?<origin>[^"]+)""")]
    private static partial Regex OriginTest();
}
