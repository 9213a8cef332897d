using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>A constant, one <c>$variable</c>, or text with <c>${variable}</c> in it. <c>$$</c> is a dollar sign.</summary>
internal sealed partial class Template
{
    private readonly (string Text, Variable? Variable)[] _parts;

    private Template(string source, params (string Text, Variable? Variable)[] parts)
    {
        (Source, _parts) = (source, parts);
        Single = parts is [(_, { } only)] ? only : null;
        Constant = parts.All(part => part.Variable is null) ? string.Concat(parts.Select(part => part.Text)) : null;
    }

    public string Source { get; }

    /// <summary>Set when the template is one variable and nothing else. Its value then keeps its JSON type.</summary>
    public Variable? Single { get; }

    public string? Constant { get; }

    public IEnumerable<Variable> Variables => _parts.Select(part => part.Variable).OfType<Variable>();

    public static Template Of(Variable variable) => new(variable.Text, ("", variable));

    /// <exception cref="SyntaxException">A variable is unknown or wrongly written.</exception>
    public static Template Parse(string source)
    {
        if (BareVariable().IsMatch(source))
        {
            return Of(Expressions.Variables.Parse(source[1..]));
        }

        List<(string, Variable?)> parts = [];
        var at = 0;
        foreach (Match match in Special().Matches(source))
        {
            parts.Add((source[at..match.Index], null));
            parts.Add(match.Value switch
            {
                "$$" => ("$", null),
                ['$', '{', .. var name, '}'] => ("", Expressions.Variables.Parse(name.Trim())),
                "${" => throw new SyntaxException("`${` is not closed", "add `}`, or write `$$` for a dollar sign"),
                _ => throw new SyntaxException("a variable inside text needs braces", "write it as `${context.name}`"),
            });
            at = match.Index + match.Length;
        }

        parts.Add((source[at..], null));
        return new Template(source, [.. parts.Where(part => part is not ("", null))]);
    }

    /// <summary>Nothing when any variable is missing: half a value could pass for another.</summary>
    public Value Read(CheckContext context)
    {
        if (Single is not null || Constant is not null)
        {
            return Single?.Read(context) ?? new Value(Constant);
        }

        var text = new StringBuilder();
        foreach (var part in _parts)
        {
            if ((part.Variable is null ? part.Text : part.Variable.Read(context).Text) is not { } value)
            {
                return default;
            }

            text.Append(value);
        }

        return text.ToString();
    }

    [GeneratedRegex(@"\A\$[A-Za-z]+\.")]
    private static partial Regex BareVariable();

    [GeneratedRegex(@"\$(?:\$|\{(?:[^{}]*\})?|(?:request|context|stageVariables)\.)")]
    private static partial Regex Special();
}
