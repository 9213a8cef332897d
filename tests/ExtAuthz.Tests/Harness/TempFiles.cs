using System.Text;

namespace ExtAuthz.Tests.Harness;

/// <summary>Files in one folder, which goes when the tests end.</summary>
internal static class TempFiles
{
    private static readonly DirectoryInfo Folder = CreateFolder();

    public static string Write(string text) => Write(Encoding.UTF8.GetBytes(text));

    public static string Write(byte[] content)
    {
        var path = Path.Combine(Folder.FullName, Path.GetRandomFileName());
        File.WriteAllBytes(path, content);
        return path;
    }

    private static DirectoryInfo CreateFolder()
    {
        var folder = Directory.CreateTempSubdirectory("extauthz-");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Delete(recursive: true);
        return folder;
    }
}
