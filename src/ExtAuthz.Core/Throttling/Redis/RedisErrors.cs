using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

internal static class RedisErrors
{
    private const int MaxErrorCodeLength = 20;

    /// <summary>The library's messages can quote its settings and the server's text, so only the kind of failure is reported.</summary>
    public static string Describe(Exception error) => error switch
    {
        RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure } => "it refused the password or TLS failed",
        RedisConnectionException failure => $"there is no connection ({failure.FailureType})",
        RedisServerException => $"it answered with an error ({ErrorCode(error.Message)})",
        InvalidDataException => "its answer is invalid",
        TimeoutException => "it did not answer within maxSilence",
        _ => $"the call failed ({error.GetType().Name})",
    };

    // Such as READONLY or NOPERM.
    private static string ErrorCode(string message) => string.Concat(message.TakeWhile(char.IsAsciiLetterUpper).Take(MaxErrorCodeLength));
}
