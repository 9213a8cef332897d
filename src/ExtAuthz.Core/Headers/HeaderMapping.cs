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

    public bool UsesUserInfo { get; } = Value?.Variables.Any(variable => variable.Origin == VariableOrigin.UserInfo) == true;

    /// <summary>Reads a route's or the defaults' <c>headers</c>, merged over <paramref name="inherited"/>.</summary>
    public static ImmutableArray<HeaderMapping> Read(Setting? headers, ImmutableArray<HeaderMapping> inherited, TemplatePool templates)
    {
        if (headers is null)
        {
            return inherited;
        }

        var own = headers.Entries(StringComparer.OrdinalIgnoreCase).ConvertAll(entry => ReadOne(entry.Key, entry.Value, templates));
        var ownNames = own.Select(mapping => mapping.Name).ToHashSet();
        ImmutableArray<HeaderMapping> merged = [.. inherited.Where(mapping => !ownNames.Contains(mapping.Name)), .. own];
        if (merged.Length > MaxPerRoute)
        {
            headers.Error($"more than {MaxPerRoute} headers are mapped", "map `$context.authorizer` to one header instead");
            return [];
        }

        return merged;
    }

    private static HeaderMapping ReadOne(Setting key, Setting value, TemplatePool templates)
    {
        var name = value.Name.ToLowerInvariant();
        if (!HeaderNames.IsValid(name))
        {
            key.Error($"{key.Shown} is not a header name", "use letters, digits and `-`");
        }
        else if (HeaderNames.IsReserved(name) && name != HeaderNames.Authorization)
        {
            key.Error($"the header {key.Shown} is reserved and cannot be mapped", "choose another name");
        }

        var template = value.Node.IsNull ? null : value.ParseExpression(templates.Parse);
        return new HeaderMapping(name, template, value.Position);
    }
}
