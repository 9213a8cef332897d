using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Portal.Cognito;

/// <summary>Turns Cognito's error responses into messages that say what to do.</summary>
internal static class CognitoErrors
{
    private const int MaxMessageLength = 300;

    public static CognitoException Read(string operation, int status, byte[] body)
    {
        var (code, message) = ReadBody(body);
        if (status == 429 || code is "TooManyRequestsException" or "ThrottlingException" or "ConcurrentModificationException")
        {
            return new(CognitoFailure.Throttled, $"Cognito is throttling `{operation}`. Wait a minute and try again.");
        }

        if (status is >= 500 or < 400 or 408)
        {
            return new(CognitoFailure.Broken, $"Cognito answered `{operation}` with status {status}.");
        }

        // AWS's own text for these quotes the role's ARN or the signed request, with its session token.
        if (code is "UnrecognizedClientException" or "ExpiredTokenException" || code.Contains("Signature", StringComparison.Ordinal))
        {
            return new(CognitoFailure.NotPermitted, $"AWS rejected the portal's credentials (`{code}`). Tell whoever runs the portal.");
        }

        if (code is "AccessDeniedException" or "NotAuthorizedException")
        {
            return new(
                CognitoFailure.NotPermitted,
                $"The portal's AWS role lacks the permission `cognito-idp:{operation}` on this user pool. Tell whoever runs the portal.");
        }

        if (status is 401 or 403)
        {
            return new(
                CognitoFailure.NotPermitted,
                $"AWS refused `cognito-idp:{operation}`. Whoever runs the portal should check its credentials and that permission.");
        }

        var failure = code == "ResourceNotFoundException" ? CognitoFailure.NotFound : CognitoFailure.Rejected;
        return new(failure, $"Cognito answered `{operation}` with `{(code.Length > 0 ? code : status)}`. {message}".TrimEnd());
    }

    private static (string Code, string Message) ReadBody(byte[] body)
    {
        try
        {
            using var json = JsonDocument.Parse(body);
            var code = TextOf(json.RootElement, "__type") ?? "";
            var message = TextOf(json.RootElement, "message") ?? TextOf(json.RootElement, "Message") ?? "";

            // A code may come as `namespace#Code`.
            return (code[(code.LastIndexOf('#') + 1)..], message);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return ("", "");
        }
    }

    private static string? TextOf(JsonElement error, string name) =>
        error.TryGetProperty(name, out var value) ? SafeText.OneLine(SafeText.Shorten(value.ToString(), MaxMessageLength)) : null;
}
