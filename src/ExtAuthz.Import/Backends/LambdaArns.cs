using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>Reads how an authorizer or an integration names its Lambda function.</summary>
internal static partial class LambdaArns
{
    private const string NameSeparator = ":function:";

    /// <param name="uri">An invocation URI, or the ARN itself.</param>
    /// <param name="values">Knows the markers in it.</param>
    public static string FromUri(string uri, DeploymentValues values)
    {
        var invocation = InvocationUri().Match(uri);
        var arn = invocation.Success ? invocation.Groups["arn"].Value : uri;
        var parts = arn.Split(NameSeparator);
        if (parts.Length != 2)
        {
            return arn;
        }

        // The marker of one of the template's functions already stands for the whole ARN.
        return ResourceAtStart(parts[1], values) is null ? arn : parts[1];
    }

    /// <summary>The function's name, with its alias or version.</summary>
    public static string QualifiedName(string arn) => arn.Split(NameSeparator)[^1];

    /// <summary>Null unless the text starts with one of the template's resources.</summary>
    public static UnknownValue? ResourceAtStart(string text, DeploymentValues values) =>
        values.Split(text).First() is { Literal: "", Unknown: { ResourceId: not null } resource } ? resource : null;

    /// <summary>The URL that <c>--set</c> gives in place of the function. An alias after it is dropped, as a URL has none.</summary>
    public static string? GivenUrl(string arn, DeploymentValues values)
    {
        // A URL receives every caller's credentials, so it must come from the user and never from the file.
        var function = ResourceAtStart(arn, values)?.GivenValue ?? arn;
        return function.Contains("://", StringComparison.Ordinal) && values.WasGiven(function) ? function : null;
    }

    /// <summary>Adds <c>url</c> or <c>function</c> to the settings of an authorizer or an integration.</summary>
    /// <param name="settings">Its settings.</param>
    /// <param name="name">Its name in the config.</param>
    /// <param name="arn">The function, or a dummy that the user is asked to replace.</param>
    /// <param name="values">Knows the markers in it.</param>
    public static void AddTarget(YamlMap settings, string name, string arn, DeploymentValues values)
    {
        arn = values.ReplaceDummy(arn, ArnOrNameSyntax(), $"{name} Function", $"the ARN of the function of `{name}`");
        var url = GivenUrl(arn, values);
        settings.Add(url is null ? "function" : "url", url ?? arn);
    }

    /// <summary>Files write a payload format as text or as a number.</summary>
    [return: NotNullIfNotNull(nameof(version))]
    public static string? NormalizePayloadFormat(string? version) => version switch
    {
        "1" => "1.0",
        "2" => "2.0",
        _ => version,
    };

    public static string FunctionName(string arn, DeploymentValues values)
    {
        var name = QualifiedName(arn).Split(':')[0];
        return Names.WithoutArnSuffix(values.Display(name));
    }

    [GeneratedRegex(@"\A(?:arn:[a-z-]+:lambda:[a-z0-9-]+:[0-9]{12}:function:)?[A-Za-z0-9_-]+(?::[A-Za-z0-9_$-]+)?\z")]
    private static partial Regex ArnOrNameSyntax();

    [GeneratedRegex(@":lambda:path/+[^/]+/functions/(?<arn>.+?)(?:/invocations|/response-streaming-invocations)?\s*\z")]
    private static partial Regex InvocationUri();
}
