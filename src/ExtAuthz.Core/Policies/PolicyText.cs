using System.Text;

namespace ExtAuthz.Core.Policies;

/// <summary>A resource or a condition's value, with its policy variables. What a variable brings in is never a wildcard.</summary>
internal sealed class PolicyText
{
    public const int MaxFilledLength = 65_536;

    private readonly string _text;
    private readonly Part[]? _parts;

    private PolicyText(string text, Part[]? parts) => (_text, _parts) = (text, parts);

    public bool HasVariables => _parts is not null;

    public static PolicyText Parse(string text, bool hasVariables)
    {
        if (!text.Contains("${", StringComparison.Ordinal))
        {
            return new PolicyText(text, null);
        }

        // AWS would compare the variable's name as plain text, and a Deny that relies on it would never match.
        if (!hasVariables)
        {
            throw new PolicyException("a policy variable needs Version 2012-10-17");
        }

        var parts = new List<Part>();
        var rest = text.AsSpan();
        while (rest.IndexOf("${") is >= 0 and var start)
        {
            parts.Add(new Part(null, rest[..start].ToString(), IsPattern: true));
            rest = rest[(start + 2)..];
            var end = rest.IndexOf('}');
            parts.Add(end < 0 ? throw new PolicyException("a policy variable has no closing brace") : ParseVariable(rest[..end]));
            rest = rest[(end + 1)..];
        }

        return new PolicyText("", [.. parts, new Part(null, rest.ToString(), IsPattern: true)]);
    }

    public string Fill(IPolicyRequest request) =>
        _parts is null ? _text : Values(request).Aggregate(new StringBuilder(), (text, part) => text.Append(part.Text)).ToString();

    public bool Matches(string text, IPolicyRequest request) => _parts is null
        ? Wildcard.IsMatch(_text, text)
        : Wildcard.IsMatch(Pattern(request), Wildcard.CodePoints(text, wildcards: false), Wildcard.AnyRun, Wildcard.AnyOne);

    public bool MatchesArn(string arn, IPolicyRequest request) => _parts is null
        ? _text == "*" || ArnPattern.IsMatch(_text, arn)
        : ArnPattern.IsMatch(Pattern(request), Wildcard.CodePoints(arn, wildcards: false));

    private static Part ParseVariable(ReadOnlySpan<char> body)
    {
        if (body is "*" or "?" or "$")
        {
            return new Part(null, body.ToString(), IsPattern: false);
        }

        var comma = body.IndexOf(',');
        var fallback = comma < 0 ? null
            : body[(comma + 1)..].Trim() is ['\'', .. var quoted, '\''] ? quoted.ToString()
            : throw new PolicyException("a policy variable's default must be in single quotes");
        return new Part(ConditionKeys.Find((comma < 0 ? body : body[..comma]).Trim().ToString()), fallback, IsPattern: false);
    }

    private int[] Pattern(IPolicyRequest request) =>
        [.. Values(request).SelectMany(part => Wildcard.CodePoints(part.Text, part.IsPattern))];

    private IEnumerable<(string Text, bool IsPattern)> Values(IPolicyRequest request)
    {
        var length = 0;
        foreach (var part in _parts!)
        {
            var text = part.Key?.Invoke(request) ?? part.Text
                ?? throw new PolicyException("a policy variable has no value for this request, and no default");
            length += text.Length;
            yield return length <= MaxFilledLength
                ? (text, part.IsPattern)
                : throw new PolicyException($"policy variables make a value of more than {MaxFilledLength} characters");
        }
    }

    private readonly record struct Part(Func<IPolicyRequest, string?>? Key, string? Text, bool IsPattern);
}
