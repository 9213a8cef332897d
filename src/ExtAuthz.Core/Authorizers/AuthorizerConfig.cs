using System.Collections.Immutable;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Core.Authorizers;

/// <summary>What the file says of an authorizer. Its keys, caches and connections belong to the <see cref="IAuthorizer"/>.</summary>
internal abstract class AuthorizerConfig
{
    private readonly Origin[] _offers;

    /// <param name="section">The authorizer's own settings.</param>
    /// <param name="type">Its <c>type</c>.</param>
    /// <param name="offers">The kinds of variable that it gives values to.</param>
    /// <param name="outside">Whatever else its answers depend on, such as the content of a file.</param>
    protected AuthorizerConfig(Section section, string type, Origin[] offers, params string?[] outside)
    {
        (Name, Position, Type, _offers) = (section.Owner.Name, section.Owner.Position, type, offers);
        Fingerprint = Documents.Fingerprint.Of([Name, section.Owner.Fingerprint(), .. outside]);
        Require = RuleReader.Read(section["require"], WhyNever);
    }

    public string Name { get; }

    public string Type { get; }

    public Position Position { get; }

    public ImmutableArray<Rule> Require { get; }

    /// <summary>While this stays the same, a reload keeps the authorizer's caches. It holds secrets.</summary>
    public string Fingerprint { get; }

    /// <summary>The longest that a check may wait for this authorizer.</summary>
    public abstract TimeSpan LongestWait { get; }

    /// <summary>Why the variable could never have a value with this authorizer, or null.</summary>
    public string? WhyNever(Variable variable) =>
        variable.Origin <= Origin.AnyAuthorizer || _offers.Contains(variable.Origin)
            ? null
            : $"an authorizer of type {Type} does not give it";
}
