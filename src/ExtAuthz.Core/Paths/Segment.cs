namespace ExtAuthz.Core.Paths;

/// <summary>Ordered from the narrowest to the widest.</summary>
internal enum SegmentKind
{
    Literal,

    /// <summary>Text around variables, such as <c>{id}.json</c>. Only a backend path has these.</summary>
    Partial,
    Variable,
}

/// <summary>One segment of a <see cref="PathPattern"/>.</summary>
/// <param name="Kind">Says what <paramref name="Text"/> holds.</param>
/// <param name="Text">The literal, the variable's name, or a partial segment's text with <c>*</c> for each variable.</param>
internal readonly record struct Segment(SegmentKind Kind, string Text)
{
    public bool IsLiteral => Kind == SegmentKind.Literal;
}
