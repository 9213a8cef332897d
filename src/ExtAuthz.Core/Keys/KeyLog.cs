using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Keys;

internal static partial class KeyLog
{
    [LoggerMessage(EventName = "keys_loaded", Level = LogLevel.Information, Message = "{Keys} usable keys for {Issuer}")]
    public static partial void Loaded(ILogger log, int keys, string issuer);

    [LoggerMessage(EventName = "keys_failed", Level = LogLevel.Warning, Message = "No new keys for {Issuer}: {Cause}")]
    public static partial void FetchFailed(ILogger log, string issuer, string cause);

    [LoggerMessage(EventName = "key_skipped", Level = LogLevel.Warning, Message = "For {Issuer}, the key {Key} is skipped: {Cause}")]
    public static partial void KeySkipped(ILogger log, string issuer, string key, string cause);
}
