namespace ExtAuthz.Import.Values;

/// <summary>A value that the file does not hold, since it exists only after deployment.</summary>
/// <param name="Key">Tells it from every other.</param>
/// <param name="Stem">What its variable is named after.</param>
/// <param name="Purpose">What the user is asked for.</param>
internal sealed record Unknown(string Key, string Stem, string Purpose)
{
    /// <summary>The name that the file has for it, which <c>--set</c> takes too.</summary>
    public string? Alias { get; init; }

    /// <summary>
    /// The logical id, for a resource that others point at. Such a value is filled in last, so that links can be followed.
    /// </summary>
    public string? Resource { get; init; }

    /// <summary>The value that this one would be worked out from.</summary>
    public Unknown? Cause { get; init; }

    /// <summary>The environment variable, once <see cref="DeploymentValues"/> has named it.</summary>
    public string Variable { get; init; } = "";

    public string? Given { get; init; }

    public string SetHint => Cause?.SetHint ?? $"--set {Alias ?? Variable}=VALUE";
}
