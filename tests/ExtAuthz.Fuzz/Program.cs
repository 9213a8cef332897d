using System.Text;
using ExtAuthz.Fuzz;
using ExtAuthz.Fuzz.Targets;
using SharpFuzz;

var targets = new Dictionary<string, Func<ITarget>>
{
    ["path"] = () => new PathTarget(),
    ["query"] = () => new QueryTarget(),
    ["expression"] = () => new ExpressionTarget(),
    ["rule"] = () => new RuleTarget(),
    ["policy"] = () => new PolicyTarget(),
    ["sigv4"] = () => new SignatureTarget(),
    ["token"] = () => new TokenTarget(),
    ["jwks"] = () => new KeySetTarget(),
    ["config"] = () => new ConfigTarget(),
    ["import"] = () => new ImportTarget(),
};

// Paths are made whole first, since a target may change the working folder.
switch (args)
{
    case ["list"]:
        Console.WriteLine(string.Join('\n', targets.Keys));
        return 0;
    case ["instrument", .. var assemblies]:
        Array.ForEach(assemblies, assembly => Fuzzer.Instrument(assembly, _ => true, Options.Value));
        return 0;
    case ["seed", var name, var folder] when targets.TryGetValue(name, out var create):
        WriteSeeds(Path.GetFullPath(folder), create());
        return 0;
    case ["fuzz", var name] when targets.TryGetValue(name, out var create):
        // Instrumented code can run only inside the callback, where the coverage map exists.
        ITarget? target = null;
        Fuzzer.OutOfProcess.Run(stream => (target ??= create()).Run(ReadAll(stream)));
        return 0;
    case ["replay", var name, .. var files] when targets.TryGetValue(name, out var create):
        return Replay(Array.ConvertAll(files, Path.GetFullPath), create());
    default:
        Console.Error.WriteLine($"usage: replay TARGET FILE..., where TARGET is one of {string.Join(", ", targets.Keys)}; run.sh fuzzes");
        return 2;
}

static void WriteSeeds(string folder, ITarget target)
{
    var seeds = target.Seeds.Select(Encoding.UTF8.GetBytes).ToList();
    Must.Hold(seeds.ConvertAll(target.Run).Contains(true), "the product accepts none of the seeds");
    Directory.CreateDirectory(folder);
    foreach (var (index, seed) in seeds.Index())
    {
        File.WriteAllBytes(Path.Combine(folder, $"seed{index}"), seed);
    }
}

static int Replay(string[] files, ITarget target)
{
    var exitCode = 0;
    foreach (var file in files)
    {
        try
        {
            Console.WriteLine($"{file}: {(target.Run(File.ReadAllBytes(file)) ? "accepted" : "refused")}");
        }
        catch (Exception error)
        {
            Console.WriteLine($"{file}: {error}");
            exitCode = 1;
        }
    }

    return exitCode;
}

static byte[] ReadAll(Stream stream)
{
    using var bytes = new MemoryStream();
    stream.CopyTo(bytes);
    return bytes.ToArray();
}
