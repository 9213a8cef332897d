using System.Text;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Tests.Authorizers.Jwt;

public sealed class VerifiedSignaturesTests
{
    private readonly VerifiedSignatures _signatures = new();
    private readonly VerificationKey _key = NewKey();

    [Fact]
    public void Contains_OnlyTheWholeDigest_WithTheSameKey()
    {
        var digest = TokenDigest.Of("a.b.c"u8);

        _signatures.Add(digest, _key);

        Assert.True(_signatures.Contains(digest, _key));
        Assert.False(_signatures.Contains(digest, NewKey()));
        Assert.False(_signatures.Contains(digest with { Second = digest.Second + 1 }, _key));
        Assert.False(_signatures.Contains(digest with { First = digest.First ^ (UInt128.One << 127) }, _key));
    }

    [Fact]
    public void Contains_AnUnusedEntry_MatchesNothing() => Assert.False(_signatures.Contains(default, _key));

    [Fact]
    public void Add_MoreThanItsCapacity_KeepsTheNewest()
    {
        const int Count = 3 * VerifiedSignatures.Capacity;
        for (var i = 0; i < Count; i++)
        {
            _signatures.Add(DigestOf(i), _key);
        }

        Assert.Equal(0, CountKept(first: 0));
        Assert.Equal(100, CountKept(first: Count - 100));
    }

    private static VerificationKey NewKey() => new("rsa", jwkText: "", TestKey.Rsa.SecurityKey, ["RS256"]);

    private static TokenDigest DigestOf(int number) => TokenDigest.Of(Encoding.ASCII.GetBytes($"{number}"));

    private int CountKept(int first) => Enumerable.Range(first, 100).Count(number => _signatures.Contains(DigestOf(number), _key));
}
