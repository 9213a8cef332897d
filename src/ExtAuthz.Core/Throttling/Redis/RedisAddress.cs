using System.Globalization;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>Reads the value of <c>--redis</c>. Errors quote none of it, since it may contain a password.</summary>
internal static class RedisAddress
{
    private const string MaxSilenceOption = "maxSilence=";
    private const int DefaultMaxSilence = 1_000;
    private const int ShortestMaxSilence = 50;
    private const int LongestMaxSilence = 10_000;
    private const int LongestHeartbeat = 250;
    private const int ShortestReconnectPause = 1_000;

    /// <exception cref="FormatException">It is not one or more HOST:PORT, followed by options.</exception>
    public static ConfigurationOptions Parse(string address)
    {
        var parts = address.Split(',');
        var endpoints = parts.TakeWhile(IsHostAndPort).Count();
        if (endpoints == 0)
        {
            throw new FormatException("the Redis address must be HOST:PORT, then any options such as `,password=SECRET,ssl=true`");
        }

        // The library would take what follows a comma in a password for another host, and send it to DNS.
        if (parts.Skip(endpoints).Any(part => !string.IsNullOrWhiteSpace(part) && !part.Contains('=')))
        {
            throw new FormatException("the Redis address must list every HOST:PORT before its options, which cannot contain a comma");
        }

        var options = ParseLibraryOptions(parts.Where(part => !IsMaxSilence(part)));
        if (options.Tunnel is not null)
        {
            throw new FormatException("the Redis address cannot have a tunnel");
        }

        SetFailureHandling(options, ReadMaxSilence(parts));
        options.ConfigurationChannel = "";
        options.ClientName ??= "extauthz";
        return options;
    }

    private static bool IsHostAndPort(string part)
    {
        var endpoint = part.Trim();
        var colon = endpoint.LastIndexOf(':');
        if (colon < 1)
        {
            return false;
        }

        var host = endpoint[..colon];
        var isBareIPv6 = host.Contains(':') && !host.StartsWith('[');
        if (isBareIPv6 || Uri.CheckHostName(host) == UriHostNameType.Unknown)
        {
            return false;
        }

        return ushort.TryParse(endpoint.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0;
    }

    private static ConfigurationOptions ParseLibraryOptions(IEnumerable<string> parts)
    {
        try
        {
            return ConfigurationOptions.Parse(string.Join(',', parts));
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw new FormatException("the Redis address has an option that StackExchange.Redis does not know, or a bad value");
        }
    }

    private static void SetFailureHandling(ConfigurationOptions options, int maxSilence)
    {
        // A failed first connection throws, which tells its cause. RedisConnector tries again.
        options.AbortOnConnectFail = true;
        options.ConnectRetry = 1;

        // A check must never wait in a queue for a connection.
        options.BacklogPolicy = BacklogPolicy.FailFast;

        // The library notices a timeout only on its heartbeat.
        options.AsyncTimeout = maxSilence;
        options.HeartbeatInterval = TimeSpan.FromMilliseconds(Math.Min(maxSilence / 4, LongestHeartbeat));

        // The library also abandons a handshake that lasts longer than this pause.
        options.ReconnectRetryPolicy = new LinearRetry(Math.Max(maxSilence, ShortestReconnectPause));
    }

    private static bool IsMaxSilence(string part) => part.TrimStart().StartsWith(MaxSilenceOption, StringComparison.OrdinalIgnoreCase);

    /// <summary>Our own option: how many milliseconds Redis may take to answer before it counts as down.</summary>
    private static int ReadMaxSilence(string[] parts)
    {
        var option = parts.LastOrDefault(IsMaxSilence);
        if (option is null)
        {
            return DefaultMaxSilence;
        }

        var value = option.Trim()[MaxSilenceOption.Length..];
        var isNumber = int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var milliseconds);
        if (!isNumber || milliseconds is < ShortestMaxSilence or > LongestMaxSilence)
        {
            throw new FormatException($"maxSilence takes milliseconds, from {ShortestMaxSilence} to {LongestMaxSilence}");
        }

        return milliseconds;
    }
}
