namespace ExtAuthz.Import.Sources;

/// <summary>Follows OpenAPI's <c>$ref</c> and CloudFormation's <c>AWS::Include</c>.</summary>
internal sealed class Links(Source source, NearbyFiles files)
{
    // An include is pasted in, so its `#/` is that of the document around it. A file that a `$ref` names has its own.
    private readonly Dictionary<string, Node> _roots = [];
    private readonly HashSet<Node> _following = [];

    /// <summary>The OpenAPI document being read.</summary>
    public Element? Document { get; set; }

    public Element Load(Element location) => source.Resolve(files.Load(location), location.Name) ?? throw NothingThere(location);

    public Element? Follow(MappingNode mapping, string name)
    {
        if (mapping.Entries.FirstOrDefault(entry => entry.Key.Text is "$ref" or "Fn::Transform") is not { } link)
        {
            return new Element(mapping, name, source);
        }

        var argument = new Member(link, source).Mapping;
        if (!_following.Add(link.Value))
        {
            throw argument.Error($"this `{link.Key.Text}` leads back to itself, in a cycle", "make it end at a definition");
        }

        try
        {
            var target = link.Key.Text == "$ref" ? Reference(argument, name) : Include(argument, name);
            Entry[] siblings = [.. mapping.Entries.Where(entry => entry != link && entry.Key.Text is not ("summary" or "description"))];
            return siblings.Length == 0 ? target
                : target.Node is MappingNode linked
                    ? source.Resolve(new MappingNode(mapping.Position, [.. linked.Entries, .. siblings]), name)
                : throw argument.Error("this has keys beside it, but does not lead to a mapping", "remove them");
        }
        finally
        {
            _following.Remove(link.Value);
        }
    }

    public Element Include(Element transform, string name)
    {
        var macro = transform.Required("Name");
        if (macro.Known != "AWS::Include")
        {
            throw UnknownMacro(macro);
        }

        var location = transform.Required("Parameters").Required("Location");
        return source.Resolve(files.Load(location), name) is { Node: not ScalarNode } included ? included : throw NothingThere(location);
    }

    public static DocumentException UnknownMacro(Element macro) => macro.Error(
        $"the macro {SafeText.Quote(macro.Text)} runs only on AWS, and may add protection",
        "import the output of `aws cloudformation get-template --template-stage Processed`");

    private static DocumentException NothingThere(Element link) =>
        link.Error($"{SafeText.Quote(link.Name)} leads to no definition", "check where it points");

    private Element Reference(Element reference, string name)
    {
        var parts = reference.Known.Split('#', 2);
        var root = parts[0].Length > 0
            ? files.Load(reference, parts[0])
            : _roots.GetValueOrDefault(reference.Position.File) ?? Document?.Node;
        if (parts[0].Length > 0)
        {
            _roots[root!.Position.File] = root;
        }

        var target = root is null ? null : source.Resolve(root, name);
        foreach (var step in (parts.ElementAtOrDefault(1) ?? "").Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            var key = Uri.UnescapeDataString(step).Replace("~1", "/").Replace("~0", "~");
            target = target?.Node is SequenceNode list && int.TryParse(key, out var index)
                ? list.Items.ElementAtOrDefault(index) is { } item ? source.Resolve(item, name) : null
                : target?.Named(key);
        }

        return target ?? throw NothingThere(reference);
    }
}
