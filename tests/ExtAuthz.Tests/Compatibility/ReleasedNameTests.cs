using ExtAuthz.Core.Denials;
using ExtAuthz.Tests.Schema;

namespace ExtAuthz.Tests.Compatibility;

public sealed class ReleasedNameTests
{
    public static TheoryData<string> Versions => [.. Release.Versions];

    // SchemaTests checks that the loader accepts exactly the keys and values of the schema.
    [Theory]
    [MemberData(nameof(Versions))]
    public void ConfigKeysAndValues_OfARelease_AreStillInTheSchema(string version)
    {
        var places = Place.All();
        var keys = places.SelectMany(place => place.Keys, (place, key) => $"{place.Path}/{key}");
        var values = places.SelectMany(place => place.Words, (place, word) => $"{place.Path}={word}");

        var released = Release.Strings(new Release(version).Names["configKeys"]);

        Assert.NotEmpty(released);
        Assert.Empty(released.Except(keys).Except(values));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void Reasons_OfARelease_KeepTheirNameAndStatus(string version)
    {
        var released = new Release(version).Names["reasons"]!.AsObject().Select(reason => (reason.Key, (int)reason.Value!)).ToList();

        Assert.NotEmpty(released);
        Assert.Empty(released.Except(Reasons.All.Select(reason => (reason.Name, reason.Status))));
    }
}
