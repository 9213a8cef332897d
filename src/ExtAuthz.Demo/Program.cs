using ExtAuthz.Demo.Story;

const string Usage = """
    Usage: dotnet run --project src/ExtAuthz.Demo [-- --stay]

    Starts extauthz with a local issuer, an authorizer function and two backends, and shows what it decides.
      --stay  keep them running afterwards, on the ports that envoy/envoy.yaml names
    """;

if (args is not ([] or ["--stay"]))
{
    var asked = args is ["--help" or "-h"];
    (asked ? Console.Out : Console.Error).WriteLine(Usage);
    return asked ? 0 : 2;
}

var stay = args is ["--stay"];
try
{
    using var interrupt = new Interrupt();
    using var tracing = Tracing.StartIfConfigured();
    await using var world = new World(fixedPorts: stay);
    await world.Start();

    var rows = await Tour.Run(world);
    Console.WriteLine(Report.Of(rows));
    if (!rows.TrueForAll(row => row.IsRight))
    {
        return 1;
    }

    if (stay)
    {
        Console.WriteLine(Report.ThingsToTry);
        await world.RunUntil(interrupt.Token);
    }

    return 0;
}
catch (Exception error) when (error is IOException or InvalidOperationException or TimeoutException)
{
    Console.Error.WriteLine($"The demo stopped: {error.Message}");
    return 2;
}
