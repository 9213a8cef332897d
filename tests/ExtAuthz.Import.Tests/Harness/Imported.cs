using System.Text;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Tests.Harness;

/// <summary>Imports text, and shows the result as the config loader reads it.</summary>
internal sealed class Imported(ImportResult result, string input, Func<ImportResult> importWithCases)
{
    public const string KeepFunctions = "--keep-functions";

    public ImportResult Result => result;

    public string Yaml => Success.Config!;

    public string Summary => Success.Summary;

    /// <summary>Each as <c>KEY: type scopes key</c>. A scope that is left to the environment appears as its variable's name.</summary>
    public string[] Routes => [.. Load(ScopeVariablesOnly).Config!.Routes.Select(Describe)];

    public string CaseFile => importWithCases() is { Cases: { } cases } ? cases : throw Failure(importWithCases());

    /// <summary>Each generated case as <c>NAME: reason</c>.</summary>
    public string[] Cases
    {
        get
        {
            var text = CaseFile;
            var file = CaseReader.Load("cases.yaml", _ => null, _ => Encoding.UTF8.GetBytes(text));
            return [.. file.Cases.Select(testCase => $"{testCase.Name}: {testCase.Expected.Reason}")];
        }
    }

    private ImportResult Success => result.Config is null ? throw Failure(result) : result;

    /// <param name="text">The file.</param>
    /// <param name="options">Each is <c>NAME=VALUE</c>, <see cref="KeepFunctions"/>, or the name of an API.</param>
    public static Imported From(string text, params string[] options) => From(text, [], options);

    public static Imported From(string text, (string Name, string Text)[] otherFiles, params string[] options) =>
        From(Encoding.UTF8.GetBytes(text), otherFiles, options);

    public static Imported From(byte[] bytes, (string Name, string Text)[] otherFiles, params string[] options) => new(
        Run(bytes, otherFiles, options, withCases: false),
        Encoding.UTF8.GetString(bytes),
        () => Run(bytes, otherFiles, options, withCases: true));

    public static Imported Keeping(string text, params string[] options) => From(text, [KeepFunctions, .. options]);

    public static Imported With(string text, params (string Name, string Text)[] otherFiles) => From(text, otherFiles);

    private static InvalidOperationException Failure(ImportResult failed) => new(string.Join('\n', failed.Errors));

    private static ImportResult Run(byte[] bytes, (string Name, string Text)[] otherFiles, string[] options, bool withCases)
    {
        var apiName = options.FirstOrDefault(option => !option.Contains('=') && option != KeepFunctions);
        var given = options
            .Where(option => option.Contains('='))
            .Select(option => option.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);

        // The file is in a subfolder, so that a test can put another one outside it.
        using var folder = new TempFolder();
        var path = folder.Write("stack/api.yaml", "");
        File.WriteAllBytes(path, bytes);
        foreach (var (name, text) in otherFiles)
        {
            folder.Write($"stack/{name}", text);
        }

        return Importer.Run(path, apiName, given, withCases, options.Contains(KeepFunctions));
    }

    public LoadedConfig Load(Func<string, string?> environment) => ConfigLoader.Parse(Yaml, "extauthz.yaml", environment);

    /// <summary>The setting at a path of keys, on one line. Null if it is absent.</summary>
    public string? At(params string[] keys)
    {
        var node = Document.Parse(Yaml, "extauthz.yaml");
        foreach (var key in keys)
        {
            node = (node as MappingNode)?[key];
        }

        return node is null ? null : Format(node);
    }

    /// <summary>Asserts that there is no config, and an error with these words on a line that has <paramref name="lineText"/>.</summary>
    public void AssertRejected(string words, string lineText = "")
    {
        Assert.Null(result.Config);
        var error = result.Errors.FirstOrDefault(error => error.ToString().Contains(words));
        Assert.True(error is not null, $"No error says '{words}':\n{string.Join('\n', result.Errors)}");
        Assert.Contains(lineText, input.Split('\n').ElementAtOrDefault(error.Position.Line - 1) ?? "");
    }

    private static string? ScopeVariablesOnly(string variable) =>
        variable.Contains("SCOPE") ? variable.Replace(DeploymentValues.VariablePrefix, "") : null;

    private static string Describe(Route route)
    {
        List<string> words = [$"{route.Key}:", route.Access.Authorizer?.Type ?? "none", .. route.Access.Scopes];
        if (route.Access.ApiKeyRequired)
        {
            words.Add("key");
        }

        return string.Join(' ', words);
    }

    private static string Format(Node node) => node switch
    {
        MappingNode mapping => "{" + string.Join(", ", mapping.Entries.Select(entry => $"{entry.Key.Text}: {Format(entry.Value)}")) + "}",
        SequenceNode list => "[" + string.Join(", ", list.Items.Select(Format)) + "]",
        _ => ((ScalarNode)node).Text,
    };
}
