using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Functions;

/// <summary>Explains an error of Lambda's Invoke API by its type. AWS's message can hold a session token, so it is left out.</summary>
internal static class InvokeApiErrors
{
    private const int MaxTypeLength = 64;

    public static string Describe(Fetched answer)
    {
        var type = ReadType(answer);
        var description = type is null ? $"it answered {answer.Status}" : $"Lambda answered {answer.Status} {type}";
        var hint = HintForType(type) ?? HintForStatus(answer.Status);
        return hint is null ? description : $"{description}; {hint}";
    }

    private static string? ReadType(Fetched answer)
    {
        string? text = null;
        if (answer.Headers.NonValidated.TryGetValues("x-amzn-errortype", out var values))
        {
            text = values.ToString();
        }
        else if (JsonText.TryParseObject(answer.Body, out var json))
        {
            text = json.String("__type") ?? json.String("code");
        }

        // The full form is NAMESPACE#TYPE:URL, and both ends are optional.
        var type = text?.Split(':')[0].Split('#')[^1];
        return type is { Length: > 0 and <= MaxTypeLength } && type.All(char.IsAsciiLetterOrDigit) ? type : null;
    }

    private static string? HintForType(string? type) => type switch
    {
        "AccessDeniedException" => "these credentials need lambda:InvokeFunction",
        "UnrecognizedClientException" or "InvalidClientTokenId" => "AWS does not know this access key or session token",
        "ExpiredTokenException" or "ExpiredToken" => "the credentials have expired",
        "InvalidSignatureException" => "check the secret access key, the region and this machine's clock",
        _ => null,
    };

    private static string? HintForStatus(int status) => status switch
    {
        404 => "Lambda has no such function in this region",
        429 => "Lambda is throttling it",
        _ => null,
    };
}
