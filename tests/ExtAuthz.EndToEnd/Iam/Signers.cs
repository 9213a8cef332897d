using System.Text.Json;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Iam;

/// <summary>A request to sign. The path is as on the wire, and the query's names and values are not yet encoded.</summary>
internal sealed record Unsigned(string Method, string Path)
{
    public string Host { get; init; } = "api.example";

    public string[][] Query { get; init; } = [];

    public Dictionary<string, string> Headers { get; init; } = [];

    public byte[]? Body { get; init; }

    public bool Presigned { get; init; }

    public string KeyId { get; init; } = "AKIDREPORTS";

    public string Secret { get; init; } = Signers.Secret;

    public string? Token { get; init; }

    public string Region { get; init; } = "us-east-1";

    public string Service { get; init; } = "execute-api";

    /// <summary>For botocore: the time to sign with, in place of now.</summary>
    public string? Timestamp { get; init; }

    /// <summary>For the JavaScript SDK: how long ago to sign.</summary>
    public int AgeSeconds { get; init; }
}

/// <summary>AWS's own signers. The calling test is skipped without them.</summary>
internal static class Signers
{
    public const string Secret = "s3cr3t/Key+0123456789";

    private static readonly Lazy<Task<CommandResult>> Import = new(() => Python.Command("-c", "import botocore").Run());

    public static async Task<Request[]> Botocore(params Unsigned[] requests)
    {
        Python.SkipIfAbsent();
        Assert.SkipUnless((await Import.Value).ExitCode == 0, "This test needs botocore: pip install botocore.");
        var result = await Python.Command("tests/ExtAuthz.EndToEnd/Iam/sign_v4.py").Run(JsonSerializer.Serialize(requests));
        return Read(requests, result.EnsureSuccess().Json);
    }

    public static async Task<Request[]> JavaScript(params Unsigned[] requests) => Read(requests, await NodeJs.Call("sign-v4.js", requests));

    private static Request[] Read(Unsigned[] requests, JsonNode output) =>
    [
        .. requests.Zip(output.AsArray(), (request, signed) => new Request(request.Method, (string)signed!["target"]!)
        {
            Host = request.Host,
            Body = request.Body,
            Headers =
            [
                .. signed["headers"]!.AsObject()
                    .Select(header => (Name: header.Key.ToLowerInvariant(), Value: (string)header.Value!))
                    .Where(header => header.Name != "host"),
            ],
        }),
    ];
}
