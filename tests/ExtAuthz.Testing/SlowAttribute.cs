using Xunit.v3;

namespace ExtAuthz.Testing;

/// <summary>Leaves a test, or a whole class, out of <c>dotnet test</c>. <c>dotnet test -p:Slow=true</c> includes it.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class SlowAttribute : Attribute, ITraitAttribute
{
    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new("Category", "Slow")];
}
