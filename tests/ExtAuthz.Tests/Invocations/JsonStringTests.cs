using System.Text;
using System.Text.Json;
using CsCheck;
using ExtAuthz.Core.Invocations;

namespace ExtAuthz.Tests.Invocations;

public sealed class JsonStringTests
{
    [Fact]
    public void AnyBody_ReadsBackAsItsText_AtTheMeasuredLength()
    {
        var plainRuns = Gen.Int[0, 100].Select(length => Encoding.ASCII.GetBytes(new string('a', length)));
        var characters = Gen.OneOf("\"", "\\", "\n", "\u0001", "\u007f", "\u00e9", "\u20ac", "\U0001F600").Select(Encoding.UTF8.GetBytes);
        var pieces = Gen.Frequency((10, plainRuns), (20, characters), (1, Gen.Byte.Array[1, 3]));

        pieces.Array[0, 30].ForAll(2_000, parts =>
        {
            var body = parts.SelectMany(part => part).ToArray();
            var written = new byte[JsonString.Measure(body)];

            Assert.Equal(written.Length, JsonString.Write(body, written));
            Assert.Equal(Encoding.UTF8.GetString(body), JsonElement.Parse([.. "\""u8, .. written, .. "\""u8]).GetString());
        });
    }
}
