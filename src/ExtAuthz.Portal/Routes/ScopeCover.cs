namespace ExtAuthz.Portal.Routes;

/// <param name="Scopes">In ordinal order.</param>
/// <param name="IsExact">False if the search ran out of steps. None of the scopes is needless even then.</param>
internal sealed record Cover(IReadOnlyList<string> Scopes, bool IsExact);

/// <summary>
/// Finds the fewest scopes that include one of each route's scopes: set cover, by branch and bound. Of equally small answers it takes
/// the one that opens the fewest routes, and then the first by name.
/// </summary>
internal sealed class ScopeCover
{
    // No set of scopes is tried twice, so this is enough for any 16 scopes, beside those that a route leaves no choice about.
    private const int MaxSteps = 70_000;

    private readonly Func<IReadOnlyList<string>, int> _countOpenedRoutes;
    private readonly List<string> _chosen = [];
    private readonly HashSet<string> _excluded = [];
    private List<string>? _best;
    private int _bestOpenedRoutes;
    private int _steps;

    private ScopeCover(Func<IReadOnlyList<string>, int> countOpenedRoutes) => _countOpenedRoutes = countOpenedRoutes;

    /// <param name="needs">For each route, the scopes that may be used to open it. None is empty.</param>
    /// <param name="countOpenedRoutes">How many routes of the whole API some scopes open.</param>
    public static Cover Find(IEnumerable<IEnumerable<string>> needs, Func<IReadOnlyList<string>, int> countOpenedRoutes)
    {
        var all = needs.Select(need => need.ToHashSet()).OrderBy(need => need.Count).ToList();
        var search = new ScopeCover(countOpenedRoutes);
        search.Extend(all);

        var scopes = search._best!;
        foreach (var scope in scopes.ToList())
        {
            if (all.TrueForAll(need => scopes.Exists(other => other != scope && need.Contains(other))))
            {
                scopes.Remove(scope);
            }
        }

        return new Cover(scopes, IsExact: search._steps <= MaxSteps);
    }

    private void Extend(List<HashSet<string>> unmet)
    {
        _steps++;
        if (unmet.Count == 0)
        {
            KeepIfBest();
            return;
        }

        if (_best is not null && _chosen.Count >= _best.Count)
        {
            return;
        }

        // The need with the fewest scopes is first. Trying its widest scope first gives a good answer early.
        var options = unmet[0]
            .Where(scope => !_excluded.Contains(scope))
            .OrderByDescending(scope => unmet.Count(need => need.Contains(scope)))
            .ThenBy(scope => scope, StringComparer.Ordinal)
            .ToList();
        foreach (var scope in options.TakeWhile(_ => _best is null || _steps <= MaxSteps))
        {
            _chosen.Add(scope);
            Extend(unmet.FindAll(need => !need.Contains(scope)));
            _chosen.RemoveAt(_chosen.Count - 1);

            // Every set with this scope has now been tried.
            _excluded.Add(scope);
        }

        _excluded.ExceptWith(options);
    }

    private void KeepIfBest()
    {
        if (_best is not null && _chosen.Count > _best.Count)
        {
            return;
        }

        var scopes = _chosen.Order(StringComparer.Ordinal).ToList();
        var openedRoutes = _countOpenedRoutes(scopes);
        if (_best is null || scopes.Count < _best.Count || WinsTie(scopes, openedRoutes, _best))
        {
            _best = scopes;
            _bestOpenedRoutes = openedRoutes;
        }
    }

    private bool WinsTie(List<string> scopes, int openedRoutes, List<string> best)
    {
        if (openedRoutes != _bestOpenedRoutes)
        {
            return openedRoutes < _bestOpenedRoutes;
        }

        return string.CompareOrdinal(string.Join(' ', scopes), string.Join(' ', best)) < 0;
    }
}
