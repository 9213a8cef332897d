using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Security;

/// <summary>Copies a resource policy so that each statement covers the same requests under the API's new ARN.</summary>
internal sealed class ResourcePolicy(Api api)
{
    private const string Shorthand = "execute-api:/";

    private readonly List<Map> _statements = [];
    private readonly Dictionary<string, string> _arnFields = [];
    private Element? _document;

    /// <summary>Whether a statement covers less than the whole API, so that the stage's name matters.</summary>
    public bool NamesPaths { get; private set; }

    public Map? Write() => _statements.Count == 0 ? null
        : new Map { { "Version", "2012-10-17" }, { "Statement", new Sequence(_statements) } }.From(_statements[0].Origin!.Value);

    public void Read(Element? policy) => api.Report.Try(() =>
    {
        if (policy is null or { Node: ScalarNode { Text: "" } })
        {
            return;
        }

        if (_document is not null)
        {
            throw policy.Error($"the API also has a resource policy on line {_document.Position.Line}", "keep the one that is deployed");
        }

        _document = api.Source.Unpack(policy).Only("Version", "Id", "Statement");
        var statements = _document.Required("Statement");
        Add(statements.Items.Count > 0 ? statements : throw statements.Error("the policy has no statement", "add one, or remove it"));
    });

    public void Add(Element statements) =>
        api.Source.Unpack(statements).Items.ForEach(statement => api.Report.Try(() => Add(Copy(api.Source.Unpack(statement)), statement)));

    public void Add(string effect, Yaml principal, string resource, Map? condition, Element at) => Add(
        new Map
        {
            { "Effect", effect },
            { "Principal", principal },
            { "Action", "execute-api:Invoke" },
            { "Resource", Resource(Shorthand + resource, at) },
            { "Condition", condition },
        },
        at);

    /// <summary>Policies nest no deeper than a list in a mapping.</summary>
    public static Yaml Values(Element value) => value.Node is SequenceNode ? Sequence.Of(value.Texts) : new Text(value.Text);

    private void Add(Map statement, Element at) => _statements.Add(statement.From(at.Position));

    private Map Copy(Element statement)
    {
        Map copy = [];
        foreach (var member in statement.Members)
        {
            if (member.Value is { } value)
            {
                copy.Keep(member.Name, member.Name switch
                {
                    "Resource" or "NotResource" => Sequence.OneOrMore(value.Items.ConvertAll(item => Resource(item.Text, item))),
                    "Condition" => PolicyConditions.Copy(value),
                    _ when value.IsMapping => Principals(value),
                    _ => Values(value),
                });
            }
        }

        return copy;
    }

    private static Map Principals(Element principals)
    {
        Map copy = [];
        foreach (var kind in principals.Members)
        {
            copy.Keep(kind.Name, Values(kind.Mapping));
        }

        return copy;
    }

    // The old id, region and account are not the config's, and a Deny that kept them would never match.
    private string Resource(string resource, Element at)
    {
        if (resource.Split(':', 6) is ["arn", _, "execute-api", .. var fields])
        {
            foreach (var (field, value) in fields.Zip(["region", "account"], (value, field) => (field, value)))
            {
                if (value != "*")
                {
                    CheckOwn(field, value, field == "region" ? api.Home?.Region : null, at);
                }
            }

            var rest = fields is [_, _, var last] ? last : fields is [.., [.., '*']] && !resource.Contains('/') ? "*" : null;
            resource = rest?.Split('/', 2) switch
            {
                null => resource,
                ["*", ..] => $"arn:aws:execute-api:*:*:{rest}",
                [var id, var path] => OwnId(id, at) + path,
                [[.. var id, '*']] => OwnId(id, at) + "*",
                _ => throw at.Error("this resource names an API but no route, so it matches nothing", "end it with `/*`"),
            };
        }
        else if (!resource.StartsWith(Shorthand, StringComparison.Ordinal) && api.Values.First(resource) is { } unknown)
        {
            resource = api.Values.Parts(resource).ToList() is [("", not null), (['/', .. var path], null)]
                ? OwnId(resource[..resource.IndexOf('/')], at) + path
                : throw at.Undecided(unknown);
        }

        NamesPaths |= resource[(resource.LastIndexOf(':') + 1)..].Trim('*', '/').Length > 0;
        return resource;
    }

    private string OwnId(string id, Element at)
    {
        CheckOwn("id", id, api.Home?.Id, at);
        return Shorthand;
    }

    // A policy that names one API names its own. In one that names two, an Allow for the other would come to count.
    private void CheckOwn(string field, string value, string? known, Element at)
    {
        _arnFields.TryAdd(field, known ?? value);
        if (value != _arnFields[field] || value.AsSpan().ContainsAny('*', '?')
            || (api.Values.Whole(value)?.Resource ?? api.Name) != api.Name)
        {
            throw at.Error(
                $"the resource policy names {SafeText.Quote(api.Values.Show(value))}, which may be another API's {field}",
                "write this API's resources as `execute-api:/STAGE/METHOD/PATH`, and remove the others");
        }
    }
}
