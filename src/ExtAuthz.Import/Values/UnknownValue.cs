namespace ExtAuthz.Import.Values;

/// <summary>A value that is not in the file, because it exists only after deployment.</summary>
/// <param name="Key">Identifies the value.</param>
/// <param name="NameStem">The text that its environment variable is named after.</param>
/// <param name="Description">What the user is asked for.</param>
internal sealed record UnknownValue(string Key, string NameStem, string Description)
{
    /// <summary>The value's name in the file. <c>--set</c> accepts it too.</summary>
    public string? Alias { get; init; }

    /// <summary>The logical id, if the value refers to a resource. It is substituted last, so that references can be followed.</summary>
    public string? ResourceId { get; init; }

    /// <summary>True for the id of an API or of one of its parts, and for a value that is computed from one.</summary>
    public bool IsApiResource { get; init; }

    /// <summary>The unknown value that this one is computed from.</summary>
    public UnknownValue? Cause { get; init; }

    /// <summary>The environment variable, once <see cref="DeploymentValues"/> has named it.</summary>
    public string Variable { get; init; } = "";

    /// <summary>The value from <c>--set</c>.</summary>
    public string? GivenValue { get; init; }

    public UnknownValue RootCause => Cause ?? this;

    public string SetHint => Cause?.SetHint ?? $"--set {Alias ?? Variable}=VALUE";
}
