using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Integrations;

/// <summary>Reads integrations of the type <c>lambda</c>.</summary>
internal sealed partial class LambdaIntegrationReader(ApiInfo api, BinaryMediaTypes binaryMediaTypes, IReadOnlyList<StageVariables> stages)
{
    private static readonly string[] Keys = ["type", .. FunctionSettingsReader.Keys, "payloadFormatVersion"];

    // Most calls cannot be retried, so an idle connection is dropped before the server would close it. Node does so after 5 s.
    private static readonly TimeSpan IdleTimeoutOfHosts = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan IdleTimeoutOfAws = TimeSpan.FromSeconds(20);

    /// <summary>Makes one backend, for the near-miss guard, of the integrations that share a function on some stage.</summary>
    public static void MarkStageDependentBackends(Dictionary<string, Integration> integrations)
    {
        var functions = integrations.Values.OfType<LambdaIntegration>().ToList();
        var chosenByStage = functions.Where(each => each.Destinations.Length > 1).SelectMany(each => each.Destinations).ToHashSet();
        foreach (var function in functions.Where(each => chosenByStage.Overlaps(each.Destinations)))
        {
            integrations[function.Name] = function with { HasStageDependentBackend = true };
        }
    }

    public LambdaIntegration Read(Setting setting)
    {
        var section = setting.Section(Keys);
        var targets = stages.ToDictionary(stage => stage.Stage, stage => FunctionTarget.Read(section, api, text => Fill(text, stage)));
        var settings = ReadSettings(section, targets.Values.First());
        var destinations = targets.Values.Select(target => target.FunctionName ?? Integration.HostAndPortOf(target.Url));
        return new LambdaIntegration(setting.Name, setting.Position)
        {
            Format = ReadFormat(section),
            FunctionsByStage = targets.ToDictionary(
                entry => entry.Key, entry => settings with { Url = entry.Value.Url, SigningRegion = entry.Value.SigningRegion }),
            HeaderSpelling = new HeaderSpelling(FunctionSettingsReader.ReadHeaderNames(section), capitalizesOthers: true),
            BinaryMediaTypes = binaryMediaTypes,
            Fingerprint = Fingerprint.Of(setting.Fingerprint(), settings.TransportSecurity.Fingerprint, api.Type.Name, api.Region),
            Destinations = [.. destinations.Distinct()],
        };
    }

    /// <summary>Null if a variable's value is a placeholder that is not filled, which has its own diagnostic.</summary>
    private static string? Fill(string function, StageVariables stage)
    {
        foreach (Match variable in StageVariable().Matches(function))
        {
            var name = variable.Groups["name"].Value;
            if (!stage.Values.TryGetValue(name, out var value))
            {
                throw new SyntaxException(
                    $"the stage {SafeText.Quote(stage.Stage)} has no variable {SafeText.Quote(name)}", "add it to its `variables`");
            }

            if (value is null)
            {
                return null;
            }
        }

        return StageVariable().Replace(function, variable => stage.Values[variable.Groups["name"].Value]!);
    }

    private FunctionSettings ReadSettings(Section section, FunctionTarget target)
    {
        var defaultTimeout = TimeSpan.FromSeconds(api.Type == ApiType.Rest ? 29 : 30);
        return FunctionSettingsReader.Read(section, target, defaultTimeout, LambdaIntegration.MaxTimeout) with
        {
            MaxAnswerBytes = LambdaIntegration.MaxAnswerBytes,
            IdleConnectionTimeout = section["function"] is not null && section["endpoint"] is null ? IdleTimeoutOfAws : IdleTimeoutOfHosts,
        };
    }

    private PayloadFormat ReadFormat(Section section)
    {
        if (api.Type == ApiType.Rest)
        {
            section.Forbid("payloadFormatVersion", "is for `api.type: http`", "remove it, since a REST API has only one format");
            return PayloadFormat.Rest;
        }

        return FunctionSettingsReader.IsPayloadFormatV1(section) ? PayloadFormat.HttpV1 : PayloadFormat.HttpV2;
    }

    [GeneratedRegex(@"\$\{stageVariables\.(?<name>[^{}]+)\}")]
    private static partial Regex StageVariable();
}
