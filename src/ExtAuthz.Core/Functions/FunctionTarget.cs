using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Functions;

/// <summary>The address that a function's <c>url</c>, or its <c>function</c> and <c>endpoint</c>, stand for.</summary>
internal sealed partial record FunctionTarget(Uri Url, string? SigningRegion, bool IsEmulator = false)
{
    private const string EmulatorPath = "/2015-03-31/functions/function/invocations";

    // Stands in after a config error, so it is never called.
    private static readonly Uri InvalidUrl = new("http://function.invalid");

    /// <summary>The region and name of a function on AWS, without its alias. Null for a <c>url</c>.</summary>
    public string? FunctionName { get; private init; }

    /// <param name="section">The settings of an authorizer or an integration.</param>
    /// <param name="api">Gives the default region.</param>
    /// <param name="fillVariables">Replaces the variables in <c>function</c>. It returns null if a value is not known.</param>
    public static FunctionTarget Read(Section section, ApiInfo api, Func<string, string?>? fillVariables = null)
    {
        var setting = section.OneOf("url", "function");
        if (setting?.Name != "function")
        {
            return ReadWebhook(section, setting);
        }

        var function = setting.Parse(text => CheckNameOrArn(fillVariables is null ? text : fillVariables(text)));
        return ReadAwsFunction(section, function, api);
    }

    private static string? CheckNameOrArn(string? function)
    {
        if (function is not null && !NameOrArn().IsMatch(function))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(function)} is not a function's name or ARN", "write `name`, `name:alias` or the whole ARN");
        }

        return function;
    }

    private static FunctionTarget ReadWebhook(Section section, Setting? setting)
    {
        section.Forbid("endpoint", "works only with `function`, not with `url`");
        var url = setting?.Url() ?? InvalidUrl;
        if (url.Host.Contains(".lambda-url."))
        {
            setting?.Warn("behind a function URL a function gets an HTTP event, not an authorizer's", "name it with `function` instead");
        }

        return new FunctionTarget(url, SigningRegion: null, HasEmulatorPath(url));
    }

    private static FunctionTarget ReadAwsFunction(Section section, string? function, ApiInfo api)
    {
        section.Forbid("headers", "are sent only to a `url`");
        var endpoint = section["endpoint"]?.Url();
        if (function is null)
        {
            return new FunctionTarget(InvalidUrl, api.Region);
        }

        var parts = NameOrArn().Match(function).Groups;
        var regionInArn = parts["region"];
        var region = regionInArn.Success ? regionInArn.Value : api.Region;
        var baseUrl = endpoint?.GetLeftPart(UriPartial.Path).TrimEnd('/') ?? $"https://lambda.{region}.{AwsPartition.Of(region).Domain}";
        var url = SettingValues.TryParseUrl($"{baseUrl}/2015-03-31/functions/{Uri.EscapeDataString(function)}/invocations");
        if (url is null)
        {
            return new FunctionTarget(InvalidUrl, region);
        }

        return new FunctionTarget(url, region, IsEmulator: endpoint is not null && HasEmulatorPath(url))
        {
            FunctionName = $"{region}:{parts["name"].Value}",
        };
    }

    // Lambda's Runtime Interface Emulator serves only this path. A proxy in front of it may add a prefix.
    private static bool HasEmulatorPath(Uri url) => url.AbsolutePath.TrimEnd('/').EndsWith(EmulatorPath, StringComparison.Ordinal);

    [GeneratedRegex(
        @"\A(?:arn:[a-z-]+:lambda:(?<region>[a-z0-9]+(?:-[a-z0-9]+){0,5}):)?(?:[0-9]{12}:)?(?:function:)?"
        + @"(?<name>[A-Za-z0-9_-][A-Za-z0-9_.-]{0,139})(?::[A-Za-z0-9$_.-]{1,128})?\z")]
    private static partial Regex NameOrArn();
}
