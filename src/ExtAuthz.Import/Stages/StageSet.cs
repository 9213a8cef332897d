using System.Text.RegularExpressions;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Unsupported;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Stages;

/// <summary>An API's stages. They share one set of routes, integrations and authorizers.</summary>
internal sealed partial class StageSet(ApiDeclaration api, RouteSet routes)
{
    private const int MaxStages = 100;
    private const int MaxTextLength = 4_096;
    private const string OnlyStageOption = "ONLY_STAGE";

    private readonly OrderedDictionary<string, Stage> _stages = [];

    /// <summary>The stages to import.</summary>
    public IReadOnlyList<Stage> Selected => [.. _stages.Values.Where(stage => OnlyStage is null || stage.Name == OnlyStage)];

    /// <summary>The stage that SAM generates for its API.</summary>
    public string? SamStageName { get; set; }

    /// <summary>The stage that the user selected with <c>--set</c>.</summary>
    public string? OnlyStage => api.Values.Option(OnlyStageOption);

    /// <summary>Reads a stage resource of either version, a deployment's <c>StageDescription</c>, or a SAM API.</summary>
    public void Read(string name, Element settings)
    {
        var stage = GetOrAdd(name, settings);
        UnsupportedSettings.AddNotes(settings);
        var variables = settings["Variables"] ?? settings["StageVariables"];
        foreach (var variable in variables?.Members ?? [])
        {
            stage.Variables[variable.Name] = variable.Value is { } value ? ReadBoundedText(value) : "";
        }

        ReadThrottles(stage.Throttles, settings);
    }

    public Stage GetOrAdd(string name, Element declaration)
    {
        if (_stages.TryGetValue(name, out var existing))
        {
            return existing;
        }

        if (_stages.Count >= MaxStages)
        {
            throw declaration.Error($"the API has more than {MaxStages} stages", "remove some");
        }

        var stage = new Stage(name, declaration.Position);
        _stages[name] = stage;
        return stage;
    }

    /// <summary>The text of a URI, with its stage variables substituted.</summary>
    public string SubstituteVariables(Element uri) =>
        StageVariable().Replace(ReadBoundedText(uri).Trim(), match => VariableValue(match.Groups["name"].Value, uri));

    /// <summary>The text of a function's URI. A variable that every stage defines stays, since the service fills it in for each.</summary>
    public string SubstituteUndefinedVariables(Element uri) => StageVariable().Replace(ReadBoundedText(uri).Trim(), match =>
    {
        var name = match.Groups["name"].Value;
        var isDefined = Selected.Count > 0 && Selected.All(stage => stage.Variables.ContainsKey(name));
        return isDefined ? "${stageVariables." + name + "}" : VariableValue(name, uri);
    });

    /// <summary>The distinct values that a text with stage variables has. There is at least one.</summary>
    public List<string> ValuesOnEachStage(string text)
    {
        return [.. Selected.Select(ValueOn).Distinct().DefaultIfEmpty(text)];

        string ValueOn(Stage stage) =>
            StageVariable().Replace(text, match => stage.Variables.GetValueOrDefault(match.Groups["name"].Value, match.Value));
    }

    /// <summary>The stage that a setting names. SAM generates its stage under a logical id that starts with the API's.</summary>
    public string NameOf(Element reference)
    {
        var isGenerated = reference.ResourceId?.StartsWith(api.Name, StringComparison.Ordinal) == true;
        return isGenerated && SamStageName is not null ? SamStageName : reference.Text;
    }

    /// <summary>Handles a file that names no stage, or not the selected one.</summary>
    public void Complete(bool policyDependsOnStage)
    {
        if (OnlyStage is { } onlyStage)
        {
            if (_stages.Count > 0 && !_stages.ContainsKey(onlyStage))
            {
                throw api.Element.Error($"the API has no stage {SafeText.Quote(onlyStage)}", $"check {OnlyStageOption}");
            }

            GetOrAdd(onlyStage, api.Element);
        }

        if (_stages.Count > 0)
        {
            return;
        }

        if (policyDependsOnStage)
        {
            // Under any other stage name, the policy's Deny statements would not match.
            GetOrAdd(api.Values.ValueOrMarker("Stage", "the stage's name, which the resource policy depends on"), api.Element);
        }
        else if (api.Kind != ApiKind.Http)
        {
            api.Element.AddNote(
                $"the file names no stage, so routes are served at the root: --set {OnlyStageOption}=NAME puts them under one");
        }
    }

    public YamlMap BuildSection()
    {
        YamlMap section = [];
        var stages = Selected;
        foreach (var stage in stages)
        {
            var settings = BuildSettings(stage);
            var isImplied = stages.Count == 1 && stage.Name == Stage.DefaultName && settings.Count == 0;
            if (!isImplied)
            {
                section.AddEvenIfEmpty(stage.Name, settings);
            }
        }

        return section;
    }

    private static void ReadThrottles(Throttles throttles, Element settings)
    {
        throttles.Default = Throttles.Read(settings["DefaultRouteSettings"] ?? settings) ?? throttles.Default;
        foreach (var route in settings["RouteSettings"]?.Members ?? [])
        {
            throttles.AddForRoute(route.Name, route.Value);
        }

        foreach (var method in settings["MethodSettings"]?.Items ?? [])
        {
            // The method and path of a setting without a throttle need not be known.
            if (Throttles.Read(method) is not null)
            {
                throttles.AddForMethod(method["HttpMethod"]?.KnownText ?? "*", method["ResourcePath"]?.KnownText ?? "/*", method);
            }
        }
    }

    private static string ReadBoundedText(Element value)
    {
        if (value.Text.Length > MaxTextLength)
        {
            throw value.Error($"{SafeText.Quote(value.Name)} has more than {MaxTextLength} characters", "shorten it");
        }

        return value.Text;
    }

    // All stages must agree, or one stage's backend or authorizer would serve another stage.
    private string VariableValue(string name, Element uri)
    {
        var values = Selected.Select(stage => stage.Variables.GetValueOrDefault(name)).Distinct().ToList();
        if (values.Count > 1)
        {
            throw uri.Error(
                $"the stages give {SafeText.Quote(name)} different values, but in one config they share backends and authorizers",
                $"import each stage separately, with --set {OnlyStageOption}=NAME");
        }

        if (values.FirstOrDefault() is { } value)
        {
            return value;
        }

        var unknown = new UnknownValue($"stage variable {name}", name, $"the stage variable {SafeText.Quote(name)}") { Alias = name };
        return api.Values.ValueOrMarker(unknown);
    }

    private YamlMap BuildSettings(Stage stage)
    {
        YamlMap variables = [];
        foreach (var (name, value) in stage.Variables)
        {
            variables.Add(name, value);
        }

        var settings = new YamlMap
        {
            { "variables", variables },
            { "throttle", stage.Throttles.Default },
            { "routeThrottles", stage.Throttles.BuildRouteThrottles(routes, api.Element.Resolver.Work) },
        };
        return settings.WithOrigin(stage.Position);
    }

    // A Terraform template doubles the dollar sign.
    [GeneratedRegex(@"\$?\$\{stageVariables\.(?<name>[^{}]+)\}")]
    private static partial Regex StageVariable();
}
