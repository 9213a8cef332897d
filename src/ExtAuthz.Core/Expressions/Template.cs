using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>A constant, one <c>$variable</c>, or text with <c>${variable}</c> in it. <c>$$</c> is a dollar sign.</summary>
internal sealed partial class Template
{
    private readonly Part[] _parts;

    private Template(params Part[] parts)
    {
        _parts = parts;
        Variables = [.. parts.Select(part => part.Variable).OfType<Variable>()];
        Single = parts.Length == 1 ? parts[0].Variable : null;
        Constant = Variables.Count == 0 ? string.Concat(parts.Select(part => part.Text)) : null;
    }

    /// <summary>Set when the template is one variable and nothing else. Its value then keeps its JSON type.</summary>
    public Variable? Single { get; }

    public string? Constant { get; }

    public IReadOnlyList<Variable> Variables { get; }

    public static Template Of(Variable variable) => new(new Part("", variable));

    /// <exception cref="SyntaxException">A variable is unknown or wrongly written.</exception>
    public static Template Parse(string source)
    {
        if (BareVariable().IsMatch(source))
        {
            return Of(Expressions.Variables.Parse(source[1..]));
        }

        List<Part> parts = [];
        var textStart = 0;
        foreach (Match match in DollarSyntax().Matches(source))
        {
            parts.Add(new Part(source[textStart..match.Index]));
            parts.Add(ParseDollarSyntax(match.Value));
            textStart = match.Index + match.Length;
        }

        parts.Add(new Part(source[textStart..]));
        return new Template([.. parts.Where(part => part.Variable is not null || part.Text.Length > 0)]);
    }

    /// <summary>Missing when any variable is missing, since half a value could pass for another.</summary>
    public Value Read(CheckContext context)
    {
        if (Single is not null)
        {
            return Single.Read(context);
        }

        if (Constant is not null)
        {
            return Constant;
        }

        var text = new StringBuilder();
        foreach (var part in _parts)
        {
            var value = part.Variable is null ? part.Text : part.Variable.Read(context).Text;
            if (value is null)
            {
                return default;
            }

            text.Append(value);
        }

        return text.ToString();
    }

    private static Part ParseDollarSyntax(string syntax)
    {
        if (syntax == "$$")
        {
            return new Part("$");
        }

        if (syntax == "${")
        {
            throw new SyntaxException("`${` is not closed", "add `}`, or write `$$` for a dollar sign");
        }

        if (!syntax.StartsWith("${", StringComparison.Ordinal))
        {
            throw new SyntaxException("a variable inside text needs braces", "write it as `${context.name}`");
        }

        return new Part("", Expressions.Variables.Parse(syntax[2..^1].Trim()));
    }

    [GeneratedRegex(@"\A\$[A-Za-z]+\.")]
    private static partial Regex BareVariable();

    [GeneratedRegex(@"\$(?:\$|\{(?:[^{}]*\})?|(?:request|context|stageVariables)\.)")]
    private static partial Regex DollarSyntax();

    private readonly record struct Part(string Text, Variable? Variable = null);
}
