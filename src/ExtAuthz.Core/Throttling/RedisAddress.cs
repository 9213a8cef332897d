using System.Globalization;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling;

internal static class RedisAddress
{
    private const string SilenceOption = "maxSilence=";
    private const int DefaultSilenceMilliseconds = 50;
    private const int LongestSilenceMilliseconds = 10_000;

    // Bounds a check that Redis keeps busy without ever falling silent, well within Envoy's timeout.
    private const int LongestWaitMilliseconds = 3_000;

    /// <summary>Reads HOST:PORT and any options after it. Errors quote none of it, since it may hold a password.</summary>
    public static ConfigurationOptions Parse(string address)
    {
        var endpoint = address.Split(',')[0].Trim();
        var colon = endpoint.LastIndexOf(':');
        if (colon < 1 || Uri.CheckHostName(endpoint[..colon]) == UriHostNameType.Unknown
            || (endpoint[..colon].Contains(':') && endpoint[0] != '[')
            || !ushort.TryParse(endpoint.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port) || port == 0)
        {
            throw new FormatException("the Redis address must be HOST:PORT, then any options such as `,password=SECRET,ssl=true`");
        }

        ConfigurationOptions options;
        try
        {
            options = ConfigurationOptions.Parse(string.Join(',', address.Split(',').Where(part => !IsSilenceOption(part))));
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw new FormatException("the Redis address has an option that StackExchange.Redis does not know, or a bad value");
        }

        // What follows a comma in a password would be taken for another host, and be sent to DNS.
        if (options.EndPoints.Count != 1 || options.Tunnel is not null)
        {
            throw new FormatException("the Redis address takes one HOST:PORT and no tunnel, and its options cannot hold a comma");
        }

        // RedisCounters does the retrying, and a check must never wait in a queue for a connection.
        options.AbortOnConnectFail = true;
        options.ConnectRetry = 1;
        options.BacklogPolicy = BacklogPolicy.FailFast;
        options.AsyncTimeout = LongestWaitMilliseconds + MaxSilence(address) - DefaultSilenceMilliseconds;
        options.ConfigurationChannel = "";
        options.ClientName ??= "extauthz";
        return options;
    }

    /// <summary>Our own option: the milliseconds for which Redis may be silent before it counts as down.</summary>
    public static int MaxSilence(string address) =>
        address.Split(',').LastOrDefault(IsSilenceOption) is not { } option ? DefaultSilenceMilliseconds
        : int.TryParse(option.AsSpan().Trim()[SilenceOption.Length..], NumberStyles.None, CultureInfo.InvariantCulture, out var value)
            && value is >= DefaultSilenceMilliseconds and <= LongestSilenceMilliseconds ? value
        : throw new FormatException($"maxSilence takes milliseconds, from {DefaultSilenceMilliseconds} to {LongestSilenceMilliseconds}");

    private static bool IsSilenceOption(string part) => part.TrimStart().StartsWith(SilenceOption, StringComparison.OrdinalIgnoreCase);
}
