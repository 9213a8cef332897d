using System.Collections.Immutable;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Headers;

/// <summary>One entry of <c>headers</c>. With no value, the header is only removed.</summary>
internal sealed record HeaderMapping(string Name, Template? Value, Position Position)
{
    public const int MaxPerRoute = 50;

    /// <summary>Reads a route's or the defaults' <c>headers</c>, merged over <paramref name="inherited"/>.</summary>
    public static ImmutableArray<HeaderMapping> Read(Setting? headers, ImmutableArray<HeaderMapping> inherited)
    {
        if (headers is null)
        {
            return inherited;
        }

        List<HeaderMapping> own = [];
        foreach (var (key, value) in headers.Entries(StringComparer.OrdinalIgnoreCase))
        {
            if (!HeaderNames.IsValid(value.Name))
            {
                key.Error($"{key.Shown} is not a header name", "use letters, digits and `-`");
            }
            else if (HeaderNames.IsReserved(value.Name))
            {
                key.Error($"the header {key.Shown} is reserved and cannot be mapped", "choose another name");
            }

            own.Add(new HeaderMapping(value.Name.ToLowerInvariant(), value.Node.IsNull ? null : value.ParseExpression(Template.Parse), value.Position));
        }

        ImmutableArray<HeaderMapping> merged = [.. inherited.Where(mapping => !own.Exists(other => other.Name == mapping.Name)), .. own];
        if (merged.Length > MaxPerRoute)
        {
            headers.Error($"more than {MaxPerRoute} headers are mapped", "map `$context.authorizer` to one header instead");
        }

        return merged;
    }
}
