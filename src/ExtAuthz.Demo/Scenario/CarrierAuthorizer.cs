using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Scenario;

/// <summary>A Lambda authorizer function as a webhook. It takes API Gateway's 2.0 event, and lets a carrier read parcels.</summary>
internal static class CarrierAuthorizer
{
    public const string Key = "acme-demo-key";

    public static async Task Handle(HttpContext http)
    {
        var request = (await JsonNode.ParseAsync(http.Request.Body))!;
        await http.Response.WriteAsync(Authorize(request).ToJsonString());
    }

    private static JsonObject Authorize(JsonNode request)
    {
        if ((string?)request["identitySource"]?[0] != Key)
        {
            return new JsonObject { ["errorMessage"] = "Unauthorized" };
        }

        // The policy is cached for the key, so it covers every parcel, not only the one asked for.
        var apiAndStage = string.Join('/', ((string)request["routeArn"]!).Split('/')[..2]);
        var statement = new JsonObject
        {
            ["Effect"] = "Allow",
            ["Action"] = "execute-api:Invoke",
            ["Resource"] = $"{apiAndStage}/GET/parcels/*",
        };
        return new JsonObject
        {
            ["principalId"] = "acme",
            ["policyDocument"] = new JsonObject { ["Version"] = "2012-10-17", ["Statement"] = new JsonArray(statement) },
            ["context"] = new JsonObject { ["tier"] = "gold" },
        };
    }
}
