using System.Globalization;
using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling;

/// <summary>Takes from several limits in one atomic step on Redis.</summary>
internal static class RedisScript
{
    /// <summary>Replicas of different versions share these keys: change the version with their names or contents.</summary>
    /// <remarks>The braces keep all keys in one slot, which a script needs on Redis Cluster.</remarks>
    public const string KeyPrefix = "{extauthz}:v1:";

    // ARGV is the time in ms, then five values a key: `t`, rate, burst, 0, life; or `q`, limit, seen, unreported, life.
    // A bucket is a hash of its tokens and their time. A quota is a count, never less than a replica has seen, which
    // restores it when Redis comes back empty. The answer is the refusing index or -1, then each quota's count.
    private const string Source = """
        local now, out, left = tonumber(ARGV[1]), {-1}, {}
        for i, key in ipairs(KEYS) do
          local kind, a, b, c, life = unpack(ARGV, i * 5 - 3, i * 5 + 1)
          local room
          if kind == 'q' then
            local stored = tonumber(redis.call('GET', key) or 0)
            out[i + 1] = math.max(stored, tonumber(b)) + c
            if out[i + 1] ~= stored then redis.call('SET', key, out[i + 1], 'PX', life) end
            room = out[i + 1] < tonumber(a)
          else
            local held = redis.call('HMGET', key, 'tokens', 'at')
            local at = tonumber(held[2] or now)
            left[i] = {math.min(tonumber(b), (held[1] or b) + math.max(0, now - at) * a / 1000), math.max(now, at)}
            out[i + 1], room = 0, left[i][1] >= 1 - 1e-9
          end
          if not room and out[1] < 0 then out[1] = i - 1 end
        end
        if out[1] >= 0 then return out end
        for i, key in ipairs(KEYS) do
          if left[i] then
            redis.call('HSET', key, 'tokens', left[i][1] - 1, 'at', left[i][2])
            redis.call('PEXPIRE', key, ARGV[i * 5 + 1])
          else
            out[i + 1] = out[i + 1] + 1
            redis.call('SET', key, out[i + 1], 'PX', ARGV[i * 5 + 1])
          end
        end
        return out
        """;

    // A key outlives its use by this much, for replicas whose clocks are behind.
    private const long GraceMilliseconds = 60_000;
    private const double LongestLifeMilliseconds = 366 * 86_400_000d;

    /// <summary>The arguments of EVAL. Unlike EVALSHA, it never needs a second round trip.</summary>
    public static object[] Arguments(Limit[] limits, DateTimeOffset now, LocalCounters local)
    {
        var keys = new List<object>(3 + (limits.Length * 6)) { Source, limits.Length };
        var values = new List<object>(1 + (limits.Length * 5)) { now.ToUnixTimeMilliseconds() };
        foreach (var limit in limits)
        {
            if (limit.Quota is { } quota)
            {
                var start = quota.PeriodStart(now);
                var end = quota.NextPeriodStart(start);
                var (seen, unreported) = local.Report(limit, start);
                var life = (long)(end.ToDateTime(TimeOnly.MinValue) - now.UtcDateTime).TotalMilliseconds;
                keys.Add((RedisKey)string.Create(CultureInfo.InvariantCulture, $"{KeyPrefix}{limit.Key}:{start:yyyyMMdd}"));
                values.AddRange("q", quota.Limit, seen, unreported, life + GraceMilliseconds);
            }
            else
            {
                var throttle = limit.Throttle!;
                var life = throttle.Capacity > 0 ? (long)Math.Min(throttle.Capacity * 1000d / throttle.Rate, LongestLifeMilliseconds) : 0;
                keys.Add((RedisKey)(KeyPrefix + limit.Key));
                values.AddRange("t", throttle.Rate, throttle.Capacity, 0, life + GraceMilliseconds);
            }
        }

        return [.. keys, .. values];
    }

    /// <summary>Gives the index of the limit that refused, or -1, and keeps the local quotas in step.</summary>
    /// <exception cref="InvalidDataException">The answer is not the script's.</exception>
    public static int Read(RedisResult answer, Limit[] limits, DateTimeOffset now, LocalCounters local)
    {
        if (answer.Resp2Type != ResultType.Array || answer.Length != limits.Length + 1
            || ((RedisResult[])answer!).Any(item => item.Resp2Type != ResultType.Integer)
            || (long)answer[0] < -1 || (long)answer[0] >= limits.Length)
        {
            throw new InvalidDataException();
        }

        for (var index = 0; index < limits.Length; index++)
        {
            if (limits[index].Quota is { } quota)
            {
                local.Observe(limits[index], quota.PeriodStart(now), (long)answer[index + 1]);
            }
        }

        return (int)answer[0];
    }
}
