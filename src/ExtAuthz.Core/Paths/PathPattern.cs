namespace ExtAuthz.Core.Paths;

/// <summary>From the narrowest to the widest.</summary>
internal enum SegmentKind
{
    Literal,

    /// <summary>Text around variables, such as <c>{id}.json</c>. Only a backend's path has these.</summary>
    Partial,
    Variable,
}

/// <summary>
/// <paramref name="Text"/> is the literal, the variable's name, or for a partial segment its text with <c>*</c> for each variable.
/// </summary>
internal readonly record struct Segment(SegmentKind Kind, string Text);

/// <summary>From the first to be tried to the last.</summary>
internal enum PatternKind
{
    Full,
    Greedy,
    Default,
}

/// <summary>The requests that a route takes. A greedy variable is not among the segments, and the root has none.</summary>
internal sealed record PathPattern(string Method, Segment[] Segments, PatternKind Kind)
{
    public const string Any = "ANY";

    /// <summary>True for a full pattern such as <c>/items/</c>. False for the root.</summary>
    public bool HasTrailingSlash { get; init; }

    public bool Takes(string method) => Method == Any || Method == method;

    /// <summary>API Gateway's priorities, for two patterns that take one request. Below zero when this one wins.</summary>
    public int ComparePriority(PathPattern other)
    {
        // A $default under a base path is as narrow as a greedy route there, and loses only a tie.
        var order = (Kind != PatternKind.Full).CompareTo(other.Kind != PatternKind.Full);
        order = order != 0 ? order : other.Segments.Length - Segments.Length;
        order = order != 0 ? order : CompareFromTheLeft(other);
        order = order != 0 ? order : Kind - other.Kind;
        return order != 0 ? order : (Method == Any).CompareTo(other.Method == Any);
    }

    /// <summary>Of two patterns of one length, the one with the first literal wins.</summary>
    public int CompareFromTheLeft(PathPattern other)
    {
        for (var i = 0; i < Segments.Length && i < other.Segments.Length; i++)
        {
            if (Segments[i].Kind != other.Segments[i].Kind)
            {
                return Segments[i].Kind - other.Segments[i].Kind;
            }
        }

        return 0;
    }

    /// <summary>The path without its variables' names: two routes with one method and shape cannot be told apart.</summary>
    public string Shape => string.Concat(Segments.Select(segment => segment.Kind == SegmentKind.Variable ? "/{}" : "/" + segment.Text))
        + Kind switch { PatternKind.Full => "", PatternKind.Greedy => "/{+}", _ => "/$default" };
}
