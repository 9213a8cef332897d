using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>Compares an event with the one that API Gateway would send.</summary>
internal static class Events
{
    /// <summary>The event for this request, with its ids and times checked and replaced by "ID", "TIME" and "EPOCH".</summary>
    public static async Task<JsonObject> Of(ServiceFixture fixture, Request request)
    {
        fixture.Stub.Forget();
        fixture.Stub.Reply(Answers.Allow());
        var before = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        Assert.Equal((200, "allowed"), (await fixture.Service.Check(request)).Outcome);

        var sent = Assert.Single(fixture.Stub.Requests).Json.AsObject();
        if (sent["requestContext"] is JsonObject context)
        {
            var epoch = (long)(context["timeEpoch"] ?? context["requestTimeEpoch"])!;
            var time = DateTimeOffset.FromUnixTimeMilliseconds(epoch).ToString("dd/MMM/yyyy:HH:mm:ss +0000", CultureInfo.InvariantCulture);
            Assert.InRange(epoch, before, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
            Replace(context, ["timeEpoch", "requestTimeEpoch", "connectedAt"], "EPOCH", value => Assert.Equal(epoch, (long)value));
            Replace(context, ["time", "requestTime"], "TIME", value => Assert.Equal(time, (string?)value));
            Replace(context, ["requestId", "extendedRequestId", "connectionId"], "ID", value => Assert.NotEmpty((string)value!));
        }

        return sent;
    }

    /// <summary>Takes a header map out of the event, less what Envoy and the gateway add to every request.</summary>
    public static JsonObject TakeClientHeaders(JsonObject sent, string member = "headers")
    {
        Assert.True(sent.Remove(member, out var headers), $"The event has no {member}.");
        string[] added = ["x-forwarded-", "x-envoy-", "x-request-id", "x-amzn-trace-id", "content-length"];
        return new JsonObject(headers!.AsObject()
            .Where(header => !added.Any(start => header.Key.StartsWith(start, StringComparison.OrdinalIgnoreCase)))
            .Select(header => KeyValuePair.Create(header.Key, header.Value?.DeepClone())));
    }

    /// <summary>Every member must be there and no other, in any order.</summary>
    public static void AssertEqual(string expected, JsonNode? actual)
    {
        var (wanted, got) = (Flatten(JsonNode.Parse(expected)).ToList(), Flatten(actual).ToList());
        var differences = wanted.Except(got).Select(line => $"missing {line}").Concat(got.Except(wanted).Select(line => $"extra {line}"));
        Assert.True(!differences.Any(), string.Join('\n', differences));
    }

    private static IEnumerable<string> Flatten(JsonNode? node) => node is JsonObject { Count: > 0 } members
        ? members.SelectMany(member => Flatten(member.Value).Select(rest => $".{member.Key}{rest}"))
        : [$" = {JsonSerializer.Serialize(node)}"];

    private static void Replace(JsonObject context, string[] names, string placeholder, Action<JsonNode> check)
    {
        foreach (var name in names.Where(context.ContainsKey))
        {
            check(context[name]!);
            context[name] = placeholder;
        }
    }
}
