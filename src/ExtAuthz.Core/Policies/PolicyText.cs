namespace ExtAuthz.Core.Policies;

/// <summary>
/// A resource or a condition's value, with its policy variables. A variable's value is always literal, never a wildcard.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_variables.html.
/// </summary>
internal sealed class PolicyText
{
    public const int MaxFilledLength = 65_536;

    // Null for text without variables.
    private readonly List<Part>? _parts;

    private PolicyText(string source, List<Part>? parts)
    {
        Source = source;
        _parts = parts;
    }

    /// <summary>As the policy has it.</summary>
    public string Source { get; }

    public bool HasVariables => _parts is not null;

    public static PolicyText Parse(string text, bool allowsVariables)
    {
        if (!text.Contains("${", StringComparison.Ordinal))
        {
            return new PolicyText(text, parts: null);
        }

        // AWS would compare the variable's name as plain text, and a Deny that relies on it would never match.
        if (!allowsVariables)
        {
            throw new PolicyException("a policy variable needs Version 2012-10-17");
        }

        return new PolicyText(text, ParseParts(text));
    }

    public string Fill(PolicyEvaluation evaluation) =>
        HasVariables ? string.Concat(FillParts(evaluation).Select(part => part.Text)) : Source;

    public bool Matches(string text, PolicyEvaluation evaluation)
    {
        if (!HasVariables)
        {
            return evaluation.MayMatch(Source, text) && Wildcard.IsMatch(Source, text);
        }

        evaluation.ChargeScan(text.Length);
        return Wildcard.IsMatch(FillPattern(evaluation), Wildcard.CodePoints(text), Wildcard.AnyRun, Wildcard.AnyOne);
    }

    public bool MatchesArn(string arn, PolicyEvaluation evaluation)
    {
        if (!HasVariables)
        {
            return Source == "*" || (evaluation.MayMatch(Source, arn) && ArnPattern.IsMatch(Source, arn));
        }

        evaluation.ChargeScan(arn.Length);
        return ArnPattern.IsMatch(FillPattern(evaluation), Wildcard.CodePoints(arn));
    }

    private static List<Part> ParseParts(ReadOnlySpan<char> rest)
    {
        List<Part> parts = [];
        for (var start = rest.IndexOf("${"); start >= 0; start = rest.IndexOf("${"))
        {
            parts.Add(new Part(Key: null, rest[..start].ToString(), HasWildcards: true));
            rest = rest[(start + "${".Length)..];
            var end = rest.IndexOf('}');
            if (end < 0)
            {
                throw new PolicyException("a policy variable has no closing brace");
            }

            parts.Add(ParseVariable(rest[..end].ToString()));
            rest = rest[(end + 1)..];
        }

        parts.Add(new Part(Key: null, rest.ToString(), HasWildcards: true));
        return parts;
    }

    // `KEY`, `KEY, 'default'`, or an escaped special character.
    private static Part ParseVariable(string body)
    {
        if (body is "*" or "?" or "$")
        {
            return new Part(Key: null, body, HasWildcards: false);
        }

        var keyAndDefault = body.Split(',', 2, StringSplitOptions.TrimEntries);
        var defaultValue = keyAndDefault.Length == 2 ? Unquote(keyAndDefault[1]) : null;
        return new Part(ConditionKeys.Find(keyAndDefault[0]), defaultValue, HasWildcards: false);
    }

    private static string Unquote(string text)
    {
        if (text.Length < 2 || !text.StartsWith('\'') || !text.EndsWith('\''))
        {
            throw new PolicyException("a policy variable's default must be in single quotes");
        }

        return text[1..^1];
    }

    private int[] FillPattern(PolicyEvaluation evaluation)
    {
        List<int> pattern = [];
        foreach (var part in FillParts(evaluation))
        {
            pattern.AddRange(part.HasWildcards ? Wildcard.PatternCodePoints(part.Text) : Wildcard.CodePoints(part.Text));
        }

        return [.. pattern];
    }

    private IEnumerable<Part> FillParts(PolicyEvaluation evaluation)
    {
        var length = 0;
        foreach (var part in _parts!)
        {
            var text = evaluation.Read(part.Key) ?? part.Text;
            if (text is null)
            {
                throw new PolicyException("a policy variable has no value for this request, and no default");
            }

            evaluation.ChargeScan(text.Length);
            length += text.Length;
            if (length > MaxFilledLength)
            {
                throw new PolicyException($"policy variables make a value of more than {MaxFilledLength} characters");
            }

            yield return part with { Text = text };
        }
    }

    /// <summary>Plain text, or a variable whose <paramref name="Text"/> is its default.</summary>
    private readonly record struct Part(ConditionKey? Key, string? Text, bool HasWildcards);
}
