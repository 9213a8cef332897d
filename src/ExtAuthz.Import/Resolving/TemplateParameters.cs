using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>Gives a parameter its value: from the parent stack, else from <c>--set</c>, else its default, else a marker.</summary>
internal sealed partial class TemplateParameters(Resolver resolver)
{
    public Element Resolve(Element parameter, Position position, string name)
    {
        var type = parameter["Type"]?.KnownText ?? "String";
        var isInParameterStore = type.StartsWith("AWS::SSM::Parameter::Value", StringComparison.Ordinal);
        var unknown = AsUnknown(parameter, isInParameterStore);
        var passed = isInParameterStore ? null : ReadPassedValue(parameter);
        var text = passed ?? ReadGivenValue(parameter, unknown);

        // For a Parameter Store parameter, the default and the passed value are the name of its entry.
        if (text is null && !isInParameterStore)
        {
            text = ReadDefault(parameter);
        }

        if (text is null)
        {
            return resolver.Scalar(position, name, resolver.Values.ValueOrMarker(unknown));
        }

        // A marker may stand for any number of items.
        if (type.Contains("List", StringComparison.Ordinal) && resolver.Values.AsUnknown(text) is null)
        {
            return resolver.List(position, name, text.Split(',', StringSplitOptions.TrimEntries));
        }

        return resolver.Scalar(position, name, text);
    }

    private string? ReadPassedValue(Element parameter)
    {
        var value = resolver.Link?.Properties["Parameters"]?.FindExact(parameter.Name);
        return value is null ? null : JoinItems(value);
    }

    private static string JoinItems(Element value) => string.Join(',', value.Items.Select(item => item.NormalizedText));

    private UnknownValue AsUnknown(Element parameter, bool isInParameterStore)
    {
        var description = isInParameterStore ? "the stored value of the parameter" : "the parameter";
        var name = resolver.Qualify(parameter.Name);
        return new UnknownValue($"parameter {name}", Names.WithoutCdkHash(name), $"{description} {SafeText.Quote(name)}") { Alias = name };
    }

    // A mistyped value would fail every `Fn::Equals`, which could turn protection off.
    private string? ReadGivenValue(Element parameter, UnknownValue unknown)
    {
        var given = resolver.Values.GivenValue(unknown);
        var allowed = parameter["AllowedValues"]?.Items.ConvertAll(value => value.NormalizedText);
        if (given is null || allowed is null)
        {
            return given;
        }

        if (allowed.Contains(given) || given.Split(',', StringSplitOptions.TrimEntries).All(allowed.Contains))
        {
            return given;
        }

        throw parameter.Error(
            $"--set gives {SafeText.Quote(parameter.Name)} a value that it does not allow",
            $"use {SafeText.QuoteAll(allowed)}");
    }

    private string? ReadDefault(Element parameter)
    {
        if (parameter["Default"] is not { } defaultValue)
        {
            return null;
        }

        var text = JoinItems(defaultValue);
        resolver.Report.DefaultedParameters[resolver.Qualify(parameter.Name)] = DisplayDefault(parameter, text);
        return text;
    }

    private static string DisplayDefault(Element parameter, string text)
    {
        if (parameter["NoEcho"]?.IsTrue == true || SecretName().IsMatch(parameter.Name))
        {
            return "(not shown)";
        }

        return text.Length == 0 ? "(empty)" : SafeText.Quote(text);
    }

    [GeneratedRegex("key|secret|password|token", RegexOptions.IgnoreCase)]
    private static partial Regex SecretName();
}
