using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Responses;

/// <summary>What <c>$context.error</c> reads. The message is what the client would have been told, never the operator's detail.</summary>
internal sealed record ResponseError(string? Message, string Type);

/// <summary>
/// The body or a header of a custom response. As in API Gateway, a variable may appear in text without braces, and no VTL runs.
/// </summary>
internal sealed partial class ResponseTemplate
{
    public const int MaxLength = 65_536;
    public const int MaxVariables = 100;

    // With the limit on variables, this bounds the response that a client can make the service write.
    public const int MaxValueLength = 2_048;

    private const string MessageString = "context.error.messageString";

    private static readonly Dictionary<string, Func<ResponseError, string?>> ErrorVariables = new()
    {
        ["context.error.message"] = error => error.Message,
        [MessageString] = error => ResponseEscaping.AsJsonString(error.Message),
        ["context.error.responseType"] = error => error.Type,
        ["context.error.validationErrorString"] = _ => null,
    };

    private readonly List<Part> _parts;

    private ResponseTemplate(List<Part> parts) => _parts = parts;

    /// <exception cref="SyntaxException">A variable is unknown, or the template is too large.</exception>
    public static ResponseTemplate Parse(string source)
    {
        List<Part> parts = [];
        var textStart = 0;
        foreach (Match match in DollarSyntax().Matches(source))
        {
            parts.Add(new Part(source[textStart..match.Index]));
            parts.Add(match.Value == "$$" ? new Part("$") : ParseVariable(match.Groups["name"].Value.Trim()));
            textStart = match.Index + match.Length;
        }

        parts.Add(new Part(source[textStart..]));
        if (source.Length > MaxLength || parts.Count(part => part.Read is not null) > MaxVariables)
        {
            throw new SyntaxException($"the template has more than {MaxLength} characters or {MaxVariables} variables", "shorten it");
        }

        return new ResponseTemplate(parts);
    }

    /// <summary>A variable without a value is empty.</summary>
    public string RenderBody(string contentType, ResponseError error, CheckContext context)
    {
        var body = new StringBuilder();
        foreach (var part in _parts)
        {
            if (part.Read is null)
            {
                body.Append(part.Text);
                continue;
            }

            var value = part.Read(error, context) ?? "";
            var isJsonAlready = part.Text == MessageString && ResponseEscaping.IsJson(contentType);
            body.Append(isJsonAlready ? value : ResponseEscaping.ForBody(contentType, SafeText.Shorten(value, MaxValueLength)));
        }

        return body.ToString();
    }

    /// <summary>Null when a variable has no value.</summary>
    public string? RenderHeader(string name, ResponseError error, CheckContext context)
    {
        var header = new StringBuilder();
        var isInQuery = false;
        foreach (var part in _parts)
        {
            if (part.Read is null)
            {
                header.Append(part.Text);
                isInQuery |= name == "location" && part.Text.Contains('?');
                continue;
            }

            if (part.Read(error, context) is not { } value)
            {
                return null;
            }

            // In a redirect's query, a client's `&` must not start another parameter.
            header.Append(isInQuery ? Uri.EscapeDataString(value) : HeaderValues.Encode(value));
        }

        return header.ToString();
    }

    private static Part ParseVariable(string name)
    {
        if (ErrorVariables.TryGetValue(name, out var readError))
        {
            return new Part(name, (error, _) => readError(error));
        }

        if (name.StartsWith("context.error.", StringComparison.Ordinal))
        {
            throw new SyntaxException($"unknown variable {SafeText.Quote("$" + name)}", Spelling.Suggest(name, ErrorVariables.Keys));
        }

        var variable = Variables.Parse(name);
        return new Part(name, (_, context) => variable.Read(context).Text);
    }

    // Only the names of headers, query parameters and cookies have hyphens, so `$context.stage-x` ends at its hyphen.
    [GeneratedRegex(
        """
        \$\$
        | \$\{(?<name>\s*(?:context|request|stageVariables)\.[^{}]*)\}
        | \$(?<name>request\.(?:header|querystring|cookie)\.[A-Za-z0-9_]+(?:-[A-Za-z0-9_]+)*)
        | \$(?<name>(?:context|request|stageVariables)(?:\.[A-Za-z0-9_]+)+)
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex DollarSyntax();

    /// <summary>Text, or a variable's name with its reader.</summary>
    private sealed record Part(string Text, Func<ResponseError, CheckContext, string?>? Read = null);
}
