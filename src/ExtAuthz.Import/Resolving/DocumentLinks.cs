namespace ExtAuthz.Import.Resolving;

/// <summary>Follows OpenAPI's <c>$ref</c> and CloudFormation's <c>AWS::Include</c>.</summary>
internal sealed class DocumentLinks(Resolver resolver, IInputFiles files)
{
    // In a file reached by `$ref`, `#/` is that file's root. In an included file it is the root of the including document.
    private readonly Dictionary<string, Node> _rootsByFile = [];
    private readonly HashSet<Node> _linksInProgress = [];

    /// <summary>The OpenAPI document being read.</summary>
    public Element? OpenApiDocument { get; set; }

    public static DocumentException UnknownMacroError(Element macro) => macro.Error(
        $"the macro {SafeText.Quote(macro.Text)} runs only on AWS, and may add protection",
        "import the output of `aws cloudformation get-template --template-stage Processed`");

    public Element Load(Element location) => resolver.Resolve(files.Load(location), location.Name) ?? throw BrokenLinkError(location);

    /// <summary>The mapping itself if it has no link. Otherwise the link's target, with the mapping's other keys added.</summary>
    public Element? Follow(MappingNode mapping, string name)
    {
        var link = mapping.Entries.FirstOrDefault(entry => entry.Key.Text is "$ref" or "Fn::Transform");
        if (link is null)
        {
            return new Element(mapping, name, resolver);
        }

        var argument = new Member([link], resolver).ValueOrEmpty;
        if (!_linksInProgress.Add(link.Value))
        {
            throw argument.Error($"this `{link.Key.Text}` is part of a cycle", "make it end at a definition");
        }

        try
        {
            var target = link.Key.Text == "$ref" ? FollowReference(argument, name) : Include(argument, name);
            var siblings = mapping.Entries.Where(entry => entry != link && entry.Key.Text is not ("summary" or "description")).ToList();
            if (siblings.Count == 0)
            {
                return target;
            }

            if (target.Node is not MappingNode linked)
            {
                throw argument.Error("this link has sibling keys, but its target is not a mapping", "remove them");
            }

            if (link.Key.Text != "$ref")
            {
                IncludeStubs.Remove(siblings, linked, resolver.Report);
            }

            return resolver.Resolve(new MappingNode(mapping.Position, [.. linked.Entries, .. siblings]), name);
        }
        finally
        {
            _linksInProgress.Remove(link.Value);
        }
    }

    public Element Include(Element transform, string name)
    {
        var macro = transform.Required("Name");
        if (macro.KnownText != "AWS::Include")
        {
            throw UnknownMacroError(macro);
        }

        var location = transform.Required("Parameters").Required("Location");
        var included = resolver.Resolve(files.Load(location), name);
        if (included is null || included.IsScalar)
        {
            throw BrokenLinkError(location);
        }

        return included;
    }

    private static DocumentException BrokenLinkError(Element link) =>
        link.Error($"{SafeText.Quote(link.Name)} leads to no definition", "check where it points");

    private Element FollowReference(Element reference, string name)
    {
        var parts = reference.KnownText.Split('#', 2);
        var root = FindRoot(reference, file: parts[0]);
        var pointer = parts.ElementAtOrDefault(1) ?? "";

        var target = root is null ? null : resolver.Resolve(root, name);
        foreach (var token in pointer.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            // The escapes of a JSON Pointer, RFC 6901.
            var key = Uri.UnescapeDataString(token).Replace("~1", "/").Replace("~0", "~");
            target = FindChild(target, key, name);
        }

        return target ?? throw BrokenLinkError(reference);
    }

    private Node? FindRoot(Element reference, string file)
    {
        if (file.Length == 0)
        {
            return _rootsByFile.GetValueOrDefault(reference.Position.File) ?? OpenApiDocument?.Node;
        }

        var root = files.Load(reference, file);
        _rootsByFile[root.Position.File] = root;
        return root;
    }

    private Element? FindChild(Element? parent, string key, string name)
    {
        if (parent?.Node is SequenceNode list && int.TryParse(key, out var index))
        {
            return list.Items.ElementAtOrDefault(index) is { } item ? resolver.Resolve(item, name) : null;
        }

        return parent?.FindExact(key);
    }
}
