using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>An API's authorizers. Each is read when a route first uses it, so an unused one cannot stop the import.</summary>
internal sealed class AuthorizerSet(DeploymentValues values)
{
    private readonly OrderedDictionary<string, Authorizer> _authorizers = [];
    private readonly UniqueNames _names = new('-', "none");

    public bool Contains(AuthorizerType type) => _authorizers.Values.Any(authorizer => authorizer.Type == type);

    /// <param name="id">Identifies the authorizer.</param>
    /// <param name="nameInFile">The text that it is named after.</param>
    /// <param name="declaration">Where the config loader's errors are reported.</param>
    /// <param name="read">Receives its name in the config.</param>
    public Authorizer GetOrAdd(string id, string nameInFile, Element declaration, Func<string, Authorizer> read)
    {
        if (_authorizers.TryGetValue(id, out var existing))
        {
            return existing;
        }

        var authorizer = read(Names.ToConfigKey(nameInFile));
        authorizer = authorizer with { Name = _names.Reserve(authorizer.Name) };
        authorizer.Settings.Origin = declaration.Position;
        _authorizers[id] = authorizer;
        return authorizer;
    }

    public Authorizer GetOrAddIam(Element declaration) => GetOrAdd("iam", "iam", declaration, name => CreateIam(name, declaration));

    public YamlMap BuildSection()
    {
        YamlMap section = [];
        foreach (var authorizer in _authorizers.Values)
        {
            var settings = new YamlMap { { "type", authorizer.TypeName } };
            foreach (var (key, value) in authorizer.Settings)
            {
                settings.AddEvenIfEmpty(key, value);
            }

            settings.Origin = authorizer.Settings.Origin;
            section.Add(authorizer.Name, settings);
        }

        return section;
    }

    // Callers, keys and policies live in IAM and not in the file, so the config gets one caller for the user to fill in.
    private Authorizer CreateIam(string name, Element declaration)
    {
        declaration.AddNote("IAM callers are not in the file: add each to `principals`, with a long-lived key and its own policy");
        var caller = new YamlMap
        {
            { "arn", values.ValueOrMarker("CallerArn", "the ARN of an IAM user that calls the API") },
            { "accessKeyId", values.ValueOrMarker("CallerAccessKeyId", "that caller's access key id") },
            { "secretAccessKey", values.ValueOrMarker("CallerSecretAccessKey", "that caller's secret access key") },
            { "policy", values.ValueOrMarker("CallerPolicy", "that caller's IAM policy, as JSON") },
        };
        return new Authorizer(name, AuthorizerType.Iam, new YamlMap { { "principals", new YamlList([caller]) } });
    }
}
