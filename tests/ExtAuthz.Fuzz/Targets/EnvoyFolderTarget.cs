using System.Text;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// The input is the watched files that a start finds in Envoy's folder, with a line of <c>===</c> after each. They are ignored, or
/// give settings that can be written, and read back the same.
/// </summary>
internal sealed class EnvoyFolderTarget : ITarget
{
    private const string Separator = "===\n";

    private static readonly string[] Names = [LiveFiles.Clusters, LiveFiles.Routes, LiveFiles.Check];

    public IEnumerable<string> Seeds =>
    [
        Write(EnvoySettings.From(Sandbox.Load("""
            api: {cors: {allowOrigins: ["*"]}}
            integrations: {a: {url: "https://backend.test", timeout: 1500ms}}
            authorizers:
              aws: {type: iam, principals: [{arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: s}]}
            routes: {GET /: {authorizer: aws, integration: a}}
            """).Require())),
    ];

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz/EnvoyConfig/Live");

    public bool Run(byte[] input)
    {
        if (Read(Encoding.UTF8.GetString(input)) is not { } settings)
        {
            return false;
        }

        var written = Write(settings);
        Must.Hold(Read(written) is { } again && Write(again) == written, "the settings change when they are written and read again");
        return true;
    }

    private static EnvoySettings? Read(string text) => WatchedFilesReader.Read(new FolderInMemory(text.Split(Separator)));

    private static string Write(EnvoySettings settings) =>
        string.Concat(new WatchedFiles(settings).ClustersFirst.Select(file => file.Text + Separator));

    private sealed class FolderInMemory(string[] texts) : IFolder
    {
        public string? Read(string name) => texts.ElementAtOrDefault(Array.IndexOf(Names, name));

        public void Replace(string name, string text) => throw new NotSupportedException();
    }
}
