using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Policies;

/// <summary>Builds <c>api.resourcePolicy</c>, in which each statement covers the same requests as it did on AWS.</summary>
internal sealed class ResourcePolicy(ApiDeclaration api)
{
    private readonly PolicyResources _resources = new(api);
    private readonly List<YamlMap> _statements = [];
    private Element? _document;

    public bool DependsOnStage => _resources.DependsOnStage;

    public bool HasStatements => _statements.Count > 0;

    public void ReadDocument(Element? policy)
    {
        if (policy is null or { Node: ScalarNode { Text: "" } })
        {
            return;
        }

        api.Report.CatchErrors(() => ReadOnlyDocument(policy));
    }

    public void ReadStatements(Element statements)
    {
        foreach (var statement in statements.Resolver.ParseEmbedded(statements).Items)
        {
            api.Report.CatchErrors(() =>
            {
                var copy = CopyStatement(statement.Resolver.ParseEmbedded(statement));
                _statements.Add(copy.WithOrigin(statement.Position));
            });
        }
    }

    /// <param name="effect"><c>Allow</c> or <c>Deny</c>.</param>
    /// <param name="principal">Who it applies to.</param>
    /// <param name="routePattern"><c>STAGE/METHOD/PATH</c>, or <c>*</c>.</param>
    /// <param name="condition">Null for none.</param>
    /// <param name="declaration">The setting that the statement is generated from.</param>
    public void AddStatement(string effect, YamlValue principal, string routePattern, YamlMap? condition, Element declaration)
    {
        var statement = new YamlMap
        {
            { "Effect", effect },
            { "Principal", principal },
            { "Action", "execute-api:Invoke" },
            { "Resource", _resources.Rewrite(PolicyResources.OwnApiPrefix + routePattern, declaration) },
            { "Condition", condition },
        };
        _statements.Add(statement.WithOrigin(declaration.Position));
    }

    public YamlMap? BuildSection()
    {
        if (_statements.Count == 0)
        {
            return null;
        }

        var policy = new YamlMap { { "Version", "2012-10-17" }, { "Statement", new YamlList(_statements) } };
        policy.Origin = _statements[0].Origin;
        return policy;
    }

    private static YamlMap CopyPrincipals(Element principals)
    {
        YamlMap copy = [];
        foreach (var kind in principals.Members)
        {
            copy.AddEvenIfEmpty(kind.Name, PolicyValues.Copy(kind.ValueOrEmpty));
        }

        return copy;
    }

    private void ReadOnlyDocument(Element policy)
    {
        if (_document is not null)
        {
            throw policy.Error($"the API also has a resource policy on line {_document.Position.Line}", "keep the one that is deployed");
        }

        _document = policy.Resolver.ParseEmbedded(policy).RejectUnknownKeys("Version", "Id", "Statement");
        var statements = _document.Required("Statement");
        if (statements.Items.Count == 0)
        {
            throw statements.Error("the policy has no statement", "add one, or remove the policy");
        }

        ReadStatements(statements);
    }

    private YamlMap CopyStatement(Element statement)
    {
        YamlMap copy = [];
        foreach (var member in statement.Members)
        {
            if (member.Value is { } value)
            {
                copy.AddEvenIfEmpty(member.Name, CopyField(member.Name, value));
            }
        }

        return copy;
    }

    private YamlValue CopyField(string name, Element value)
    {
        if (name is "Resource" or "NotResource")
        {
            return YamlList.OneOrMore(value.Items.ConvertAll(item => _resources.Rewrite(item.Text, item)));
        }

        if (name == "Condition")
        {
            return PolicyConditions.Copy(value);
        }

        return value.IsMapping ? CopyPrincipals(value) : PolicyValues.Copy(value);
    }
}
