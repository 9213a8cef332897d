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
    ["policy"] = () => new WordEdits(new PolicyTarget()),
    ["sigv4"] = () => new SignatureTarget(),
    ["token"] = () => new WordEdits(new TokenTarget()),
    ["jwks"] = () => new KeySetTarget(),
    ["check"] = () => new CheckTarget(),
    ["address"] = () => new AddressTarget(),
    ["host"] = () => new HostTarget(),
    ["response"] = () => new ResponseTarget(),
    ["event"] = () => new EventTarget(),
    ["function-answer"] = () => new WordEdits(new FunctionAnswerTarget()),
    ["authorizer-answer"] = () => new WordEdits(new AuthorizerAnswerTarget()),
    ["introspection"] = () => new WordEdits(new IntrospectionTarget()),
    ["userinfo"] = () => new WordEdits(new UserInfoTarget()),
    ["discovery"] = () => new DiscoveryTarget(),
    ["pem"] = () => new PemTarget(),
    ["option"] = () => new OptionTarget(),
    ["list"] = () => new ListFileTarget(),
    ["cases"] = () => new WordEdits(new CaseFileTarget()),
    ["envoy-folder"] = () => new WordEdits(new EnvoyFolderTarget()),
    ["config"] = () => new WordEdits(new ConfigTarget()),
    ["import"] = () => new WordEdits(new ImportTarget()),
};

switch (args)
{
    case ["list"]:
        Console.WriteLine(string.Join('\n', targets.Keys));
        return 0;
    case ["instrument", var folder]:
        Instrument(folder);
        return 0;
    case ["seed", var name, var folder] when targets.TryGetValue(name, out var create):
        WriteSeeds(folder, create());
        return 0;
    case ["fuzz", var name] when targets.TryGetValue(name, out var create):
        // Instrumented code can run only inside the callback, where the coverage map exists.
        ITarget? target = null;
        Fuzzer.OutOfProcess.Run(stream => Must.BeQuick(target ??= create(), ReadAll(stream)));
        return 0;
    case ["replay", var name, .. var files] when targets.TryGetValue(name, out var create):
        return Replay(files, create());
    default:
        Console.Error.WriteLine($"usage: replay TARGET FILE..., where TARGET is one of {string.Join(", ", targets.Keys)}; run.sh fuzzes");
        return 2;
}

static void Instrument(string folder)
{
    foreach (var assembly in new[] { "ExtAuthz.Core.dll", "ExtAuthz.Import.dll", "extauthz.dll" })
    {
        Fuzzer.Instrument(Path.Combine(folder, assembly), _ => true, Options.Value);
    }
}

static void WriteSeeds(string folder, ITarget target)
{
    var seeds = target.Seeds.Select(Encoding.UTF8.GetBytes).Concat(target.BinarySeeds).ToList();
    Must.Hold(seeds.ConvertAll(target.Run).Contains(true), "the product accepts none of the seeds");
    Directory.CreateDirectory(folder);
    foreach (var (index, seed) in seeds.Index())
    {
        File.WriteAllBytes(Path.Combine(folder, $"seed{index}"), seed);
    }

    File.WriteAllLines($"{folder}.dict", Words.For(target));
}

static int Replay(string[] files, ITarget target)
{
    var exitCode = 0;
    foreach (var file in files)
    {
        try
        {
            Console.WriteLine($"{file}: {(Must.BeQuick(target, File.ReadAllBytes(file)) ? "accepted" : "refused")}");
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
