using ExtAuthz.Benchmarks.Servers;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks;

/// <summary>What every run needs: two cores, the binaries, an issuer, the stand-ins and a folder for config files.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly DirectoryInfo _folder;

    public Workbench(Binaries binaries)
    {
        Cores = Cores.Choose();
        Binaries = binaries;
        StandIns = new StandIns(Issuer.KeySet);
        _folder = Directory.CreateTempSubdirectory("extauthz-benchmarks-");
        KeyFile = Write("keys.json", Issuer.KeySet);
    }

    public Cores Cores { get; }

    public Binaries Binaries { get; }

    public Issuer Issuer { get; } = new();

    public StandIns StandIns { get; }

    public string KeyFile { get; }

    public string Write(string name, string text)
    {
        var path = Path.Combine(_folder.FullName, name);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose()
    {
        StandIns.Dispose();
        Issuer.Dispose();
        _folder.Delete(recursive: true);
    }
}
