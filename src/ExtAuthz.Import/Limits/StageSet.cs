using System.Text.RegularExpressions;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Limits;

internal sealed record Stage(string Name, Position Position)
{
    public OrderedDictionary<string, string> Variables { get; } = [];

    public Throttles Throttles { get; } = new();
}

/// <summary>An API's stages. They share one set of routes, integrations and authorizers.</summary>
internal sealed partial class StageSet(Api api)
{
    private const int MaxStages = 100;
    private const int MaxLength = 4_096;
    private const string OnlyOption = "ONLY_STAGE";

    private readonly OrderedDictionary<string, Stage> _stages = [];

    public IReadOnlyList<Stage> All => [.. _stages.Values.Where(stage => Only is null || stage.Name == Only)];

    public string? Only => api.Values.Option(OnlyOption);

    /// <summary>Reads a stage resource of either kind, a deployment's <c>StageDescription</c>, or a SAM API.</summary>
    public void Read(string name, Element settings)
    {
        if (!_stages.TryGetValue(name, out var stage))
        {
            stage = _stages[name] = _stages.Count < MaxStages
                ? new Stage(name, settings.Position)
                : throw settings.Error($"the API has more than {MaxStages} stages", "remove some");
        }

        Leftovers.List(settings);
        foreach (var variable in (settings["Variables"] ?? settings["StageVariables"])?.Members ?? [])
        {
            stage.Variables[variable.Name] = variable.Value is { } value ? Short(value) : "";
        }

        stage.Throttles.All = Throttles.Read(settings["DefaultRouteSettings"] ?? settings) ?? stage.Throttles.All;
        foreach (var route in settings["RouteSettings"]?.Members ?? [])
        {
            stage.Throttles.AddRoute(route.Name, route.Value);
        }

        foreach (var method in settings["MethodSettings"]?.Items.Where(method => Throttles.Read(method) is not null) ?? [])
        {
            stage.Throttles.AddMethod(method["HttpMethod"]?.Known ?? "*", method["ResourcePath"]?.Known ?? "/*", method);
        }
    }

    public void Add(string name, Element at) => Read(name, api.Source.Empty(at.Position, at.Name));

    /// <summary>The text of a URI, with its stage variables filled in. One stage's backend or authorizer must not serve another.</summary>
    public string Fill(Element uri) => Variable().Replace(Short(uri).Trim(), match =>
    {
        var name = match.Groups[1].Value;
        return All.Select(stage => stage.Variables.GetValueOrDefault(name)).Distinct().ToList() switch
        {
            [] or [null] =>
                api.Values.Text(new Unknown($"stage variable {name}", name, $"the stage variable {SafeText.Quote(name)}") { Alias = name }),
            [var value] => value,
            _ => throw uri.Error(
                $"the stages give {SafeText.Quote(name)} different values, and one config has one backend or authorizer for them all",
                $"import each stage by itself, with --set {OnlyOption}=NAME"),
        };
    });

    public void Finish()
    {
        if (Only is { } only && All.Count == 0)
        {
            if (_stages.Count > 0)
            {
                throw api.Definition.Error($"the API has no stage {SafeText.Quote(only)}", $"check {OnlyOption}");
            }

            Add(only, api.Definition);
        }
        else if (_stages.Count == 0 && api.Policy.NamesPaths)
        {
            // Under another name, the policy's denials would miss.
            Add(api.Values.Text("Stage", "the stage's name, which the resource policy depends on"), api.Definition);
        }
        else if (_stages.Count == 0 && api.Kind != ApiKind.Http)
        {
            api.Definition.Note($"the file names no stage, so routes are served at the root: --set {OnlyOption}=NAME puts them under one");
        }
    }

    public Map Write()
    {
        Map stages = [];
        foreach (var stage in All)
        {
            Map variables = [];
            foreach (var (name, value) in stage.Variables)
            {
                variables.Add(name, value);
            }

            Map settings = new()
            {
                { "variables", variables },
                { "throttle", stage.Throttles.All },
                { "routeThrottles", stage.Throttles.ByRoute(api) },
            };
            stages.Keep(stage.Name, settings.From(stage.Position));
        }

        return stages.ToList() is [(RouteKeys.Default, Map { Count: 0 })] ? [] : stages;
    }

    private static string Short(Element value) => value.Text.Length <= MaxLength
        ? value.Text
        : throw value.Error($"{SafeText.Quote(value.Name)} has more than {MaxLength} characters", "shorten it");

    // Terraform's templates double the dollar sign.
    [GeneratedRegex(@"\$?\$\{stageVariables\.([^{}]+)\}")]
    private static partial Regex Variable();
}
