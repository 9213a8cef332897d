using StackExchange.Redis;

namespace ExtAuthz.Core.Throttling.Redis;

/// <param name="ExceededIndex">The first exceeded limit, counting the call's buckets and then its quotas. Null if none is.</param>
/// <param name="Counts">One for each quota of the call.</param>
internal sealed record ScriptAnswer(int? ExceededIndex, SharedCount[] Counts)
{
    private const int HeaderLength = 2;
    private const int NumbersPerQuota = 3;

    /// <exception cref="InvalidDataException">It is not the script's answer to the call with this nonce.</exception>
    public static ScriptAnswer Read(RedisResult result, long nonce, int buckets, int quotas)
    {
        var numbers = ReadNumbers(result, HeaderLength + (quotas * NumbersPerQuota));

        // Redis pairs answers with commands only by their order. After stray bytes, this could be another request's answer.
        var exceededPosition = numbers[1];
        if (numbers[0] != nonce || exceededPosition < 0 || exceededPosition > buckets + quotas)
        {
            throw new InvalidDataException();
        }

        var counts = new SharedCount[quotas];
        for (var index = 0; index < quotas; index++)
        {
            var start = HeaderLength + (index * NumbersPerQuota);
            counts[index] = new SharedCount(Epoch: numbers[start], Total: numbers[start + 1], ByThisReplica: numbers[start + 2]);
        }

        return new ScriptAnswer(exceededPosition == 0 ? null : (int)exceededPosition - 1, counts);
    }

    private static long[] ReadNumbers(RedisResult result, int length)
    {
        if (result.Resp2Type != ResultType.Array || result.Length != length)
        {
            throw new InvalidDataException();
        }

        var numbers = new long[length];
        for (var index = 0; index < length; index++)
        {
            if (result[index].Resp2Type != ResultType.Integer)
            {
                throw new InvalidDataException();
            }

            numbers[index] = (long)result[index];
        }

        return numbers;
    }
}
