using System.Buffers;
using System.Text.RegularExpressions;

namespace ExtAuthz.Core.Settings;

/// <summary>
/// A placeholder that is empty, or that is written in another tool's syntax and so was never filled in.
/// The text that results is easy to guess, so no credential, rule or policy may rely on it.
/// </summary>
internal sealed partial record PlaceholderFlaw(string Cause, string Fix)
{
    private const string OurSyntax = "write `${env:NAME}` or `${file:PATH}`";

    // Every foreign form has one of these, so most text needs no pattern.
    private static readonly SearchValues<char> Markers = SearchValues.Create("${<%_");

    // The text is never quoted, since it may be a real secret that only looks like a placeholder.
    private static readonly PlaceholderFlaw Foreign = new("looks like a placeholder that nothing filled in", OurSyntax);

    /// <summary>Judges the value of one of our placeholders. A real secret may hold any characters, so only all of it counts.</summary>
    public static PlaceholderFlaw? InValue(string placeholder, string value)
    {
        if (string.IsNullOrWhiteSpace(value))
        {
            return new PlaceholderFlaw($"has `{placeholder}`, which is empty", "give it a value");
        }

        if (IsWhollyForeign(value.Trim()))
        {
            return new PlaceholderFlaw($"has `{placeholder}`, whose value is itself an unfilled placeholder", "give it the real value");
        }

        return null;
    }

    /// <summary>Finds what <c>jq</c>, Node and the AWS CLI print for a failed lookup. A line of a list may well be such a word.</summary>
    public static PlaceholderFlaw? InLookup(string placeholder, string value)
    {
        if (value.Trim() is not ("null" or "undefined" or "None"))
        {
            return null;
        }

        return new PlaceholderFlaw($"has `{placeholder}`, whose value looks like a failed lookup", "give it the real value");
    }

    /// <summary>Judges what the user wrote.</summary>
    /// <param name="written">With its placeholders and escapes.</param>
    /// <param name="hasOwnVariables">True for expressions and policies, where <c>${name}</c> has a meaning.</param>
    public static PlaceholderFlaw? InWritten(string written, bool hasOwnVariables)
    {
        if (!written.AsSpan().ContainsAny(Markers))
        {
            return null;
        }

        var rest = OurPlaceholder().Replace(written, "\0");
        if (hasOwnVariables)
        {
            rest = VariableOrEscape().Replace(rest, "\0");
        }

        return Marked().IsMatch(rest) || IsWhollyForeign(rest) ? Foreign : null;
    }

    private static bool IsWhollyForeign(string text)
    {
        var marked = Marked().Match(text);
        return (marked.Success && marked.Length == text.Length) || (Bare().IsMatch(text) && text != "$LATEST");
    }

    [GeneratedRegex(@"\$\{(?:env|file):[^${}]*\}")]
    private static partial Regex OurPlaceholder();

    [GeneratedRegex(@"\$\$|\$\{[^${}]*\}")]
    private static partial Regex VariableOrEscape();

    // Shell, Compose and Terraform; Kubernetes and Make; Helm, Jinja and GitHub Actions; ERB; Octopus; ours without its `$`.
    [GeneratedRegex(
        """
        \$\{\s{0,9}[A-Za-z_][^${}]{0,200}\}
        | \$\([A-Za-z_][^$()]{0,200}\)
        | \$?\{\{[^{}]{1,200}\}\}
        | <%[^<>]{1,200}%>
        | \#\{[A-Za-z_][\w.:-]{0,200}\}
        | \{(?i:env|file)[:.][^{}]{1,200}\}
        | \$(?i:env|file):[\w./-]{1,200}
        | \$\{(?i:env|file):[\w./-]{1,200}
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Marked();

    // Forms that ordinary text may contain too, so they count only as the whole value.
    [GeneratedRegex(
        """
        \A(?: \$[A-Z][A-Z0-9_]+ | \$[A-Za-z]+(?:_[A-Za-z0-9]+)+
        | %[A-Za-z_][A-Za-z0-9_]{2,}%
        | <[A-Za-z][\w\ .:/\#-]*>
        | __[A-Z][A-Z0-9_]*__
        | env:[A-Z]+(?:_[A-Z0-9]+)+ )\z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Bare();
}
