namespace ExtAuthz.Import.Resolving;

/// <summary>The exports of the root template and its nested stacks, through which they may refer to each other's API.</summary>
internal sealed class StackOutputs
{
    private readonly List<Element> _templates = [];
    private Dictionary<string, Element>? _outputsByExportName;

    public IEnumerable<Element> Exported => _templates.SelectMany(ExportedOutputsOf);

    /// <summary>The value of an output if it is known, or is part of an API. Any other is asked for under the output's own name.</summary>
    public static string? UsableValue(Element output)
    {
        if (output["Value"] is not { IsScalar: true } value)
        {
            return null;
        }

        return value.FirstUnknown is null || value.RefersToApiResource ? value.Text : null;
    }

    public void Add(Element template)
    {
        _templates.Add(template);
        _outputsByExportName = null;
    }

    /// <summary>Null unless another of the templates exports a usable value under this name.</summary>
    public string? FindExport(Element exportName)
    {
        if (_templates.Count < 2)
        {
            return null;
        }

        var output = Index().GetValueOrDefault(exportName.Text);
        return output is null || output.Resolver == exportName.Resolver ? null : UsableValue(output);
    }

    private static IEnumerable<Element> ExportedOutputsOf(Element template)
    {
        foreach (var member in template["Outputs"]?.Members ?? [])
        {
            if (member.Value is { IsMapping: true } output && output["Export"] is not null && MayExist(output))
            {
                yield return output;
            }
        }
    }

    private static bool MayExist(Element output) =>
        output["Condition"] is not { } condition || !output.Resolver.Conditions.EvaluateNamed(condition).IsFalse;

    private Dictionary<string, Element> Index()
    {
        if (_outputsByExportName is { } existing)
        {
            return existing;
        }

        // Assigned first, because the name of an export may itself import a value.
        Dictionary<string, Element> index = [];
        _outputsByExportName = index;
        foreach (var output in Exported)
        {
            if (output["Export"]!["Name"] is { } name)
            {
                index.TryAdd(name.Text, output);
            }
        }

        return index;
    }
}
