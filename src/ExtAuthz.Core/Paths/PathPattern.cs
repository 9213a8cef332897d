namespace ExtAuthz.Core.Paths;

/// <summary>Ordered from the highest routing priority to the lowest.</summary>
internal enum PatternKind
{
    Full,
    Greedy,
    Default,
}

/// <summary>The requests that a route matches. A greedy variable is not among the segments, and the root has none.</summary>
internal sealed record PathPattern(string Method, Segment[] Segments, PatternKind Kind)
{
    public const string Any = "ANY";

    /// <summary>True for a full pattern such as <c>/items/</c>. False for the root.</summary>
    public bool HasTrailingSlash { get; init; }

    public bool IsFull => Kind == PatternKind.Full;

    /// <summary>The path without its variables' names and its trailing slash.</summary>
    public string Shape => string.Concat(Segments.Select(ShapeOf)) + ShapeOf(Kind);

    public bool Takes(string method) => Method == Any || Method == method;

    /// <summary>API Gateway's priorities, for two patterns that match one request. Negative when this one wins.</summary>
    public int ComparePriority(PathPattern other)
    {
        if (IsFull != other.IsFull)
        {
            return IsFull ? -1 : 1;
        }

        if (Segments.Length != other.Segments.Length)
        {
            return other.Segments.Length - Segments.Length;
        }

        var byLiterals = CompareFromTheLeft(other);
        if (byLiterals != 0)
        {
            return byLiterals;
        }

        // A $default under a base path is as narrow as a greedy route there, so it loses only a tie.
        if (Kind != other.Kind)
        {
            return Kind - other.Kind;
        }

        return (Method == Any).CompareTo(other.Method == Any);
    }

    /// <summary>Negative when this pattern is the first to have a literal where the other has a variable.</summary>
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

    private static string ShapeOf(Segment segment) => segment.Kind == SegmentKind.Variable ? "/{}" : "/" + segment.Text;

    private static string ShapeOf(PatternKind kind) => kind switch
    {
        PatternKind.Full => "",
        PatternKind.Greedy => "/{+}",
        PatternKind.Default => "/$default",
    };
}
