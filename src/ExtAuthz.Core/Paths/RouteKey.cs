using System.Buffers;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Paths;

/// <summary><c>METHOD /path</c>, <c>$default</c> or <c>$connect</c>.</summary>
internal sealed partial class RouteKey
{
    public const int MaxLength = 2048;
    public const int MaxSegments = 100;

    public static readonly RouteKey Default = new("$default", new PathPattern(PathPattern.Any, [], PatternKind.Default), []);
    public static readonly RouteKey Connect = new("$connect", new PathPattern("GET", [], PatternKind.Full), []);
    public static readonly string[] Methods = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", PathPattern.Any];

    private static readonly SearchValues<char> NotInLiteral = SearchValues.Create("{}\\?#%*; ");

    private RouteKey(string text, PathPattern pattern, PathVariable[] variables)
    {
        Text = text;
        Pattern = pattern;
        Variables = variables;
    }

    /// <summary>With the method in upper case and one space after it.</summary>
    public string Text { get; }

    /// <summary>The text without its method. All of it for <c>$default</c> and <c>$connect</c>.</summary>
    public string Path => Text[(Text.IndexOf(' ') + 1)..];

    public PathPattern Pattern { get; }

    public PathVariable[] Variables { get; }

    public PathVariable? Variable(string name)
    {
        foreach (var variable in Variables)
        {
            if (variable.Name == name)
            {
                return variable;
            }
        }

        return null;
    }

    public override string ToString() => Text;

    /// <exception cref="SyntaxException">The text is not a valid route key.</exception>
    public static RouteKey Parse(string text) => Parse(text, new TextPool());

    /// <exception cref="SyntaxException">The text is not a valid route key.</exception>
    public static RouteKey Parse(string text, TextPool texts)
    {
        if (text is "$default" or "$connect")
        {
            return text == Default.Text ? Default : Connect;
        }

        var (method, path) = Split(text);
        var hasTrailingSlash = path.Length > 1 && path.EndsWith('/');
        var inner = hasTrailingSlash ? path[1..^1] : path[1..];
        var parts = path == "/" ? [] : inner.Split('/');
        if (text.Length > MaxLength || parts.Length > MaxSegments)
        {
            throw new SyntaxException($"the route has more than {MaxLength} characters or {MaxSegments} segments", "shorten it");
        }

        List<Segment> segments = [];
        List<PathVariable> variables = [];
        foreach (var (index, part) in parts.Index())
        {
            if (VariableSyntax().Match(part) is not { Success: true } match)
            {
                segments.Add(Literal(texts.Share(part)));
                continue;
            }

            var variable = new PathVariable(texts.Share(match.Groups[1].Value), index, IsGreedy: match.Groups[2].Success);
            CheckVariable(variable, variables, isLast: index == parts.Length - 1 && !hasTrailingSlash);
            variables.Add(variable);
            if (!variable.IsGreedy)
            {
                segments.Add(new Segment(SegmentKind.Variable, variable.Name));
            }
        }

        var kind = segments.Count < parts.Length ? PatternKind.Greedy : PatternKind.Full;
        var pattern = new PathPattern(texts.Share(method), [.. segments], kind) { HasTrailingSlash = hasTrailingSlash };
        var normalized = $"{method} {path}";
        return new RouteKey(normalized == text ? text : normalized, pattern, [.. variables]);
    }

    private static (string Method, string Path) Split(string text)
    {
        var words = text.Split([' ', '\t'], 2, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (words.Length != 2 || !words[1].StartsWith('/'))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not a route key", "write `METHOD /path`, `$default` or `$connect`");
        }

        var method = words[0].ToUpperInvariant();
        if (!Methods.Contains(method))
        {
            throw new SyntaxException($"unknown method {SafeText.Quote(words[0])}", $"use one of {string.Join(", ", Methods)}");
        }

        return (method, words[1]);
    }

    private static void CheckVariable(PathVariable variable, List<PathVariable> earlier, bool isLast)
    {
        if (variable.IsGreedy && !isLast)
        {
            throw new SyntaxException($"the greedy variable `{{{variable.Name}+}}` is not the last segment", "move it to the end");
        }

        if (earlier.Exists(other => other.Name == variable.Name))
        {
            throw new SyntaxException($"the variable `{{{variable.Name}}}` appears twice", "rename one");
        }
    }

    private static Segment Literal(string part)
    {
        if (part.Length == 0)
        {
            throw new SyntaxException("the path has an empty segment", "remove the doubled `/`");
        }

        if (part is "." or "..")
        {
            throw new SyntaxException("the path has a dot segment, which no request may have", "remove it");
        }

        if (part.AsSpan().ContainsAny(NotInLiteral) || part.Any(SafeText.IsControlOrSeparator))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(part)} is not a path segment",
                "write plain decoded text, a whole `{name}`, or a final `{proxy+}` for the rest of the path");
        }

        return new Segment(SegmentKind.Literal, part);
    }

    [GeneratedRegex(@"\A\{([A-Za-z0-9_.:-]+)(\+)?\}\z")]
    private static partial Regex VariableSyntax();
}
