using System.Text.Json.Nodes;
using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>Reads a recorded <c>answer</c>. It has the wire's shape, with wrappers spelled out, so protobuf's JSON parser cannot.</summary>
internal static class RecordedAnswers
{
    public static CheckResponse Read(JsonObject json)
    {
        var answer = new CheckResponse();
        if (json["status"] is { } status)
        {
            answer.Status = new() { Code = (int)status["code"]! };
        }

        if (json["ok_response"] is { } allow)
        {
            answer.OkResponse = new()
            {
                Headers = { Headers(allow["headers"]) },
                HeadersToRemove = { allow["headers_to_remove"]?.AsArray().GetValues<string>() ?? [] },
                ResponseHeadersToAdd = { Headers(allow["response_headers_to_add"]) },
            };
        }

        if (json["denied_response"] is { } denial)
        {
            answer.DeniedResponse = new()
            {
                Status = new() { Code = (int)denial["status"]!["code"]! },
                Headers = { Headers(denial["headers"]) },
                Body = (string?)denial["body"] ?? "",
            };
        }

        var metadata = new Struct();
        foreach (var (key, value) in json["dynamic_metadata"]?["fields"]?.AsObject() ?? [])
        {
            metadata.Fields.Add(key, Value.ForString((string)value!["stringValue"]!));
        }

        answer.DynamicMetadata = metadata.ToByteString();
        return answer;
    }

    private static IEnumerable<HeaderValueOption> Headers(JsonNode? options) => (options?.AsArray() ?? []).Select(option =>
        new HeaderValueOption
        {
            Header = new() { Key = (string)option!["header"]!["key"]!, Value = (string)option["header"]!["value"]! },
            Append = (bool?)option["append"]?["value"],
        });
}
