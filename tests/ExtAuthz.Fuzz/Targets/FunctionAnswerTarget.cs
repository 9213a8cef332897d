using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// The input is a function backend's answer. It fails with an <see cref="InvocationException"/>, or gives a response that HTTP can
/// carry, with the status and the body that a second parser finds.
/// </summary>
internal sealed class FunctionAnswerTarget : ITarget
{
    private static readonly string[] FramingHeaders = ["content-length", "transfer-encoding", "connection", "upgrade"];

    private readonly Invocation[] _invocations =
    [
        .. from gateway in new[] { FunctionApis.HttpV2(), FunctionApis.HttpV1(), FunctionApis.Rest() }
           select gateway.Decide("GET", "/prod/a", new HeaderLine("accept", "image/png")).Invocation!,
    ];

    public IEnumerable<string> Seeds =>
    [
        """{"statusCode":201,"headers":{"Content-Type":"text/html","x-n":1,"Date":null},"body":"a\n\u00e9\ud83d\ude00"}""",
        """{"statusCode":"200","multiValueHeaders":{"Server":["a",true],"Via":null},"body":"aGk\/Pw","isBase64Encoded":true}""",
        """{"statusCode":204,"cookies":["a=1","b=2"],"headers":{"content-length":"5"},"body":null,"isBase64Encoded":"false"}""",
        """{"errorMessage":"boom","errorType":"Error","trace":[]}""",
        """ "text\t" """,
        """[{"a":1}]""",
    ];

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Invocations");

    public bool Run(byte[] input)
    {
        var isAccepted = false;
        foreach (var invocation in _invocations)
        {
            Must.Hold(TryRead(invocation, input, isFlaggedAsError: true) is null, "a function's error reached the client");
            if (TryRead(invocation, input, isFlaggedAsError: false) is { } response)
            {
                CheckHead(response);
                CheckAgainstAnswer(response, input);
                isAccepted = true;
            }
        }

        return isAccepted;
    }

    private static ProxyResponse? TryRead(Invocation invocation, byte[] answer, bool isFlaggedAsError)
    {
        try
        {
            // The reader may overwrite its buffer.
            return new ProxyAnswerReader(invocation).Read(new FunctionResponse([.. answer], isFlaggedAsError));
        }
        catch (InvocationException error)
        {
            Must.Hold(!error.Message.Any(char.IsControl), "the cause is not one line");
            return null;
        }
    }

    private static void CheckHead(ProxyResponse response)
    {
        Must.Hold(response.Status is >= 200 and <= 599, "the status cannot end a request");
        Must.Hold(response.Status is not (204 or 304) || response.Body.IsEmpty, "the status allows no body");
        Must.BeSendable(response.Headers);
        foreach (var name in response.Headers.Select(header => header.Name))
        {
            Must.Hold(name.Length > 0 && !name.AsSpan().ContainsAnyExceptInRange('!', '~') && !name.Contains(':'), "a bad header name");
            Must.Hold(!FramingHeaders.Contains(name, StringComparer.OrdinalIgnoreCase), $"the function set {name}");
        }
    }

    private static void CheckAgainstAnswer(ProxyResponse response, byte[] input)
    {
        var isInferred = response.Status == 200 && response.Body.Span.SequenceEqual(input);
        if (isInferred || Json.TryParse(input) is not { ValueKind: JsonValueKind.Object } answer)
        {
            return;
        }

        Must.Hold(response.Status == int.Parse(Member(answer, "statusCode") ?? "200", provider: null), "the status changed");
        var body = Member(answer, "body") ?? "";
        if (response.Status is 204 or 205 or 304)
        {
            return;
        }

        if (bool.Parse(Member(answer, "isBase64Encoded") ?? "false"))
        {
            var digits = string.Concat(body.Where(character => !char.IsWhiteSpace(character))).TrimEnd('=');
            Must.Hold(Convert.ToBase64String(response.Body.Span).TrimEnd('=') == digits, "the body in base64 changed");
        }
        else
        {
            Must.Hold(Encoding.UTF8.GetString(response.Body.Span) == body, "the body changed");
        }
    }

    private static string? Member(JsonElement answer, string name) =>
        answer.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value.ToString() : null;
}
