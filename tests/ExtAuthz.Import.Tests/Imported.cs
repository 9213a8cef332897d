using System.Text;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Import.Tests;

/// <summary>Imports text, and shows the result as the config loader reads it.</summary>
internal sealed class Imported(ImportResult result, string input)
{
    public ImportResult Result => result;

    public string Yaml => result.Config ?? throw new InvalidOperationException(string.Join('\n', result.Errors));

    public string Summary => Yaml is null ? "" : result.Summary;

    /// <summary>Each as <c>KEY: type scopes key</c>.</summary>
    public string[] Routes =>
    [
        .. Load(name => name.Replace(Values.DeploymentValues.Prefix, "") is var stem && stem.Contains("SCOPE") ? stem : null).Config!.Routes
            .Select(route => string.Join(
                ' ',
                [$"{route.Key}:", route.Authorizer?.Type ?? "none", .. route.Access.Scopes,
                    .. route.Access.ApiKeyRequired ? ["key"] : Array.Empty<string>()])),
    ];

    /// <param name="text">The file.</param>
    /// <param name="options">Each <c>NAME=VALUE</c>, or the name of an API.</param>
    public static Imported From(string text, params string[] options) => From(Encoding.UTF8.GetBytes(text), [], options);

    public static Imported From(byte[] bytes, (string Name, string Text)[] others, params string[] options)
    {
        var folder = Directory.CreateTempSubdirectory("extauthz-import-").FullName;
        try
        {
            var path = Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "stack")).FullName, "api.yaml");
            File.WriteAllBytes(path, bytes);
            Array.ForEach(others, other => File.WriteAllText(Path.Combine(folder, "stack", other.Name), other.Text));
            var given = options.Select(option => option.Split('=', 2)).Where(pair => pair.Length == 2).ToDictionary(
                pair => pair[0],
                pair => pair[1]);
            return new Imported(
                Importer.Run(path, options.FirstOrDefault(option => !option.Contains('=')), given),
                Encoding.UTF8.GetString(bytes));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    public static Imported With(string text, params (string Name, string Text)[] others) => From(Encoding.UTF8.GetBytes(text), others);

    public LoadedConfig Load(Func<string, string?> environment) => ConfigLoader.Parse(Yaml, "extauthz.yaml", environment);

    /// <summary>The setting at a path of keys, on one line. Null when it is absent.</summary>
    public string? At(params string[] keys) =>
        keys.Aggregate<string, Node?>(Document.Parse(Yaml, "extauthz.yaml"), (node, key) => (node as MappingNode)?[key]) is { } found
            ? Show(found)
            : null;

    /// <summary>Asserts that there is no config, and an error with these words on a line that holds <paramref name="lineText"/>.</summary>
    public void AssertRefused(string words, string lineText = "")
    {
        Assert.Null(result.Config);
        var error = result.Errors.FirstOrDefault(error => error.ToString().Contains(words));
        Assert.True(error is not null, $"No error says '{words}':\n{string.Join('\n', result.Errors)}");
        Assert.Contains(lineText, input.Split('\n').ElementAtOrDefault(error.Position.Line - 1) ?? "");
    }

    private static string Show(Node node) => node switch
    {
        MappingNode mapping => $"{{{string.Join(", ", mapping.Entries.Select(entry => $"{entry.Key.Text}: {Show(entry.Value)}"))}}}",
        SequenceNode list => $"[{string.Join(", ", list.Items.Select(Show))}]",
        _ => ((ScalarNode)node).Text,
    };
}
