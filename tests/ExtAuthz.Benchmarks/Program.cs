using System.CommandLine;
using System.Text;
using ExtAuthz.Benchmarks;
using ExtAuthz.Benchmarks.Bridge;
using ExtAuthz.Benchmarks.Growth;
using ExtAuthz.Benchmarks.Servers;
using ExtAuthz.Benchmarks.Soak;
using ExtAuthz.Benchmarks.Speed;

Console.OutputEncoding = Encoding.UTF8;

var service = new Option<FileInfo>("--service") { Description = "Measure this binary, and do not publish src/ExtAuthz", Recursive = true };
service.AcceptExistingOnly();
var noPublish = new Option<bool>("--no-publish") { Description = "Reuse what an earlier run published", Recursive = true };

var cases = new Option<string[]>("--cases") { Description = "The cases to run [default: all]", AllowMultipleArgumentsPerToken = true };
cases.AcceptOnlyFromAmong(Cases.Names);
var rounds = Number("--rounds", "How often each case runs", 11, 1, 100);
var seconds = Number("--seconds", "The length of each of a round's two measurements", 1, 0.1, 60);
var rate = Number("--rate", "Checks a second while latency is measured", 5_000, 1, 100_000);
var tokens = Number("--tokens", "Distinct tokens in the million case", 1_000_000, 1, 100_000_000);
var profile = new Option<bool>("--profile") { Description = "Record the saturated phase with perf, in artifacts/benchmarks/CASE.perf" };
var root = new RootCommand("Measures the service against three yardsticks, and prints Markdown.")
{
    service, noPublish, cases, rounds, seconds, rate, tokens, profile,
};
root.SetAction(parsed => Run(parsed, bench =>
{
    var options = new SpeedOptions(
        parsed.GetValue(cases) is { Length: > 0 } chosen ? chosen : Cases.Names,
        (int)parsed.GetValue(rounds),
        TimeSpan.FromSeconds(parsed.GetValue(seconds)),
        (int)parsed.GetValue(rate),
        (int)parsed.GetValue(tokens),
        parsed.GetValue(profile));
    new Report(new SpeedRun(bench, options).Run(), options).Print();
    return true;
}));

var minutes = Number("--minutes", "How long it runs", 10, 0.1, 1_200);
var soakRate = Number("--rate", "Checks a second", 1_000, 1, 10_000);
var soak = new Command("soak", "Sends mixed traffic during reloads, checks every answer, and fails on a leak.") { minutes, soakRate };
soak.SetAction(parsed => Run(parsed, bench =>
    new SoakRun(bench, TimeSpan.FromMinutes(parsed.GetValue(minutes)), (int)parsed.GetValue(soakRate)).Run()));
root.Add(soak);

var growthRounds = Number("--rounds", "How often each size is loaded", 5, 1, 100);
var growth = new Command("growth", "Loads large configs at two sizes, and fails if cost grows faster than size.") { growthRounds };
growth.SetAction(parsed => Run(parsed, bench => new GrowthRun(bench, (int)parsed.GetValue(growthRounds)).Run()));
root.Add(growth);

var bridgeRounds = Number("--rounds", "How often each case runs", 7, 1, 100);
var bridgeRequests = Number("--requests", "Requests of 1 KB in each round", 20_000, 1, 10_000_000);
var bridge = new Command("bridge", "Measures the function bridge against a bare YARP forward, and fails if it misses a target.")
{
    bridgeRounds, bridgeRequests,
};
bridge.SetAction(parsed => Run(parsed, bench =>
    new BridgeRun(bench, (int)parsed.GetValue(bridgeRounds), (int)parsed.GetValue(bridgeRequests)).Run()));
root.Add(bridge);

return root.Parse(args).Invoke();

int Run(ParseResult parsed, Func<Workbench, bool> run)
{
    try
    {
        using var bench = new Workbench(new Binaries(parsed.GetValue(service), parsed.GetValue(noPublish)));
        return run(bench) ? 0 : 1;
    }
    catch (BenchmarkException error)
    {
        Console.Error.WriteLine(error.Message);
        return 1;
    }
}

static Option<double> Number(string name, string description, double byDefault, double least, double most) => new(name)
{
    Description = description,
    DefaultValueFactory = _ => byDefault,
    CustomParser = result =>
    {
        if (!double.TryParse(result.Tokens[0].Value, out var value) || !(value >= least && value <= most))
        {
            result.AddError($"{name} takes a number from {least} to {most}.");
        }

        return value;
    },
};
