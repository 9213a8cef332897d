namespace ExtAuthz.Core.Policies;

/// <summary>Copies the statements that shut out a path, with their paths in lower case and without a trailing slash.</summary>
internal static class LowerCaseDenies
{
    /// <remarks>A Deny with NotResource is an allow-list, so another spelling of a path is already denied.</remarks>
    public static Statement[] Of(Statement[] statements) =>
    [
        .. statements
            .Where(statement => statement is { Effect: Effect.Deny, IsNotResource: false, Actions.CoversInvoke: true })
            .Select(statement => statement with { Resources = [.. statement.Resources.SelectMany(Normalize)] })
            .Where(statement => statement.Resources.Length > 0),
    ];

    /// <summary>Each Allow with <c>NotResource</c>, which then excepts its paths in lower case too.</summary>
    public static Statement[] OfExceptions(Statement[] statements) =>
    [
        .. statements
            .Where(statement => statement.IsAllowWithExceptions)
            .Select(statement => statement with { Resources = [.. statement.Resources, .. statement.Resources.SelectMany(Normalize)] }),
    ];

    // The parts are API/STAGE/METHOD/PATH..., but a star may stand for several of them.
    private static IEnumerable<PolicyText> Normalize(PolicyText resource)
    {
        var parts = resource.Source.TrimEnd('/').Split('/');
        var isRoot = resource.Source.EndsWith('/') && parts.Length <= 3;
        if (isRoot)
        {
            parts = [.. parts, ""];
        }

        if (parts.Skip(1).All(part => part == "*"))
        {
            return [];
        }

        // After an API id that ends in a star, the next part may be a stage or already a path.
        var withStage = LowerCasePath(parts, firstPathPart: 2);
        string[] patterns = parts[0].EndsWith('*') ? [withStage, LowerCasePath(parts, firstPathPart: 1)] : [withStage];
        return patterns.Distinct().Select(pattern => PolicyText.Parse(pattern, allowsVariables: true));
    }

    // A method keeps its case, or `*/POST/*` would match the path `/blog/post/1`.
    private static string LowerCasePath(string[] parts, int firstPathPart)
    {
        const int MethodPart = 2;
        var result = new string[parts.Length];
        for (var i = 0; i < parts.Length; i++)
        {
            var isMethod = i <= MethodPart && HttpMethods.AnyMatches(parts[i]);
            result[i] = i < firstPathPart || isMethod ? parts[i] : parts[i].ToLowerInvariant();
        }

        return string.Join('/', result);
    }
}
