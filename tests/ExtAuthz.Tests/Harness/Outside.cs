using System.Text;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Tests.Harness;

/// <summary>Loads configs that draw on one variable, <c>V</c>, and one file, <c>list.txt</c>. Both have the given content.</summary>
internal static class Outside
{
    public static LoadedConfig Load(string yaml, string content) => ConfigLoader.Parse(yaml, "api.yaml", Variable(content), File(content));

    private static Func<string, string?> Variable(string content) => name => name switch
    {
        "V" => content,
        "JWKS" => TestKey.JwksFile,
        _ => null,
    };

    private static Func<string, byte[]> File(string content) =>
        path => path == "list.txt" ? Encoding.UTF8.GetBytes(content) : FileReader.Read(path);
}
