using System.Text;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>The Lua script that takes from several limits in one atomic step. <see cref="ScriptCall"/> writes its arguments.</summary>
/// <remarks>It is sent with every call, so its comments are outside the strings.</remarks>
internal static class RedisScript
{
    private const string Arguments = """
        local keyIndex, argIndex = 0, 0
        local function nextKey() keyIndex = keyIndex + 1; return KEYS[keyIndex] end
        local function nextNumber() argIndex = argIndex + 1; return tonumber(ARGV[argIndex]) end
        local function storedNumber(...) return tonumber(redis.call(...) or 0) end
        local now = nextNumber()
        local nonce = nextNumber()
        local shouldTake = nextNumber() == 1
        """;

    // A bucket is a hash of its tokens and the time of their last refill. The arithmetic is TokenBucket's.
    private const string Buckets = """
        local function readBucket()
          local bucket = {key = nextKey(), ttl = nextNumber()}
          local rate = nextNumber()
          local capacity = nextNumber()
          local stored = redis.call('HMGET', bucket.key, 'tokens', 'at')
          local refilledAt = tonumber(stored[2] or now)
          local gained = math.max(0, now - refilledAt) * rate / 1000
          bucket.tokens = math.min(capacity, (stored[1] or capacity) + gained)
          bucket.at = math.max(now, refilledAt)
          return bucket
        end
        local function takeToken(bucket)
          redis.call('HSET', bucket.key, 'tokens', bucket.tokens - 1, 'at', bucket.at)
          redis.call('PEXPIRE', bucket.key, bucket.ttl)
        end
        """;

    // Replicas of release 0.1 count in v1 keys. What such a key has gained since we last wrote it is added to the count.
    private const string MergeV1 = """
        local function mergeV1(quota)
          for i = 1, nextNumber() do
            local v1 = {key = nextKey(), field = string.format('v1:%.0f', nextNumber())}
            v1.count = storedNumber('GET', v1.key)
            quota.count = quota.count + math.max(0, v1.count - storedNumber('HGET', quota.key, v1.field))
            quota.v1[i] = v1
          end
        end
        """;

    // If the epoch is not the one that the replica saw, Redis has lost the count. Every replica then reports its view of the same
    // lost count, so the highest view is restored, once, and requests since the loss stay on top of it.
    // A replica's share is what the count includes of its requests. Whatever else it admitted, it admitted during an outage.
    private const string MergeReport = """
        local function mergeReport(quota)
          local seenEpoch = nextNumber()
          local seenCount = nextNumber()
          local seenShare = nextNumber()
          local admitted = nextNumber()
          if seenEpoch == quota.epoch then
            quota.count = math.max(quota.count, seenCount)
          elseif seenCount > quota.restored then
            quota.count = quota.count + seenCount - quota.restored
            quota.restored = seenCount
          end
          local share = math.max(seenShare, storedNumber('GET', quota.shareKey))
          quota.count = quota.count + math.max(0, admitted - share)
          quota.share = math.max(share, admitted)
        end
        """;

    // The count is copied to the v1 keys, so that replicas of release 0.1 see it during an upgrade or after a rollback.
    private const string Quotas = """
        local function readQuota()
          local quota = {key = nextKey(), ttl = nextNumber(), v1 = {}}
          quota.shareKey = nextKey()
          quota.shareTtl = nextNumber()
          quota.limit = nextNumber()
          local stored = redis.call('HMGET', quota.key, 'epoch', 'count', 'restored')
          quota.epoch = tonumber(stored[1] or nonce)
          quota.storedCount = tonumber(stored[2] or 0)
          quota.count = quota.storedCount
          mergeV1(quota)
          quota.restored = tonumber(stored[3] or quota.count)
          mergeReport(quota)
          return quota
        end
        local function writeQuota(quota)
          for _, v1 in ipairs(quota.v1) do
            if v1.count ~= quota.count or quota.storedCount ~= quota.count then
              redis.call('SET', v1.key, quota.count, 'PX', quota.ttl)
              redis.call('HSET', quota.key, v1.field, quota.count)
            end
          end
          if quota.storedCount ~= quota.count then
            redis.call('HSET', quota.key, 'epoch', quota.epoch, 'count', quota.count, 'restored', quota.restored)
            redis.call('PEXPIRE', quota.key, quota.ttl)
            redis.call('SET', quota.shareKey, quota.share, 'PX', quota.shareTtl)
          end
        end
        """;

    // The answer is the nonce, the position from 1 of the first exceeded limit or 0, and a SharedCount for each quota.
    private const string Main = """
        local buckets, quotas, exceeded = {}, {}, 0
        for i = 1, nextNumber() do
          buckets[i] = readBucket()
          if exceeded == 0 and buckets[i].tokens < 1 - 1e-9 then exceeded = i end
        end
        for i = 1, nextNumber() do
          quotas[i] = readQuota()
          if exceeded == 0 and quotas[i].count >= quotas[i].limit then exceeded = #buckets + i end
        end
        if shouldTake and exceeded == 0 then
          for _, bucket in ipairs(buckets) do takeToken(bucket) end
          for _, quota in ipairs(quotas) do
            quota.count = quota.count + 1
            quota.share = quota.share + 1
          end
        end
        local answer = {nonce, exceeded}
        for _, quota in ipairs(quotas) do
          writeQuota(quota)
          table.insert(answer, quota.epoch)
          table.insert(answer, quota.count)
          table.insert(answer, quota.share)
        end
        return answer
        """;

    public static byte[] WithQuotas { get; } = Join(Arguments, Buckets, MergeV1, MergeReport, Quotas, Main);

    /// <summary>Less than half the size, for calls that have no quota.</summary>
    public static byte[] WithoutQuotas { get; } = Join(Arguments, Buckets, Main);

    private static byte[] Join(params string[] parts) => Encoding.UTF8.GetBytes(string.Join('\n', parts));
}
