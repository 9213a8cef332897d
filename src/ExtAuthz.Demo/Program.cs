using ExtAuthz.Demo.Scenario;

const string Usage = """
    Usage: dotnet run --project src/ExtAuthz.Demo [-- --stay]

    Starts extauthz with a local issuer, an authorizer function and two backends, and shows what it decides.
      --stay  keep them running afterwards, on the ports that envoy/envoy.yaml names
    """;

if (args is ["--help"] or ["-h"])
{
    Console.WriteLine(Usage);
    return 0;
}

var stay = args is ["--stay"];
if (args.Length > 0 && !stay)
{
    Console.Error.WriteLine(Usage);
    return 2;
}

try
{
    using var shutdown = new ShutdownSignal();
    using var tracing = Tracing.StartIfConfigured();
    await using var servers = new DemoServers(stay ? DemoPorts.Fixed() : DemoPorts.AnyFree);
    await servers.Start();

    var results = await Tour.Run(servers);
    Console.WriteLine(TourReport.Format(results));
    if (!results.TrueForAll(result => result.Passed))
    {
        return 1;
    }

    if (stay)
    {
        Console.WriteLine(TourReport.NextSteps);
        await servers.RunUntil(shutdown.Token);
    }

    return 0;
}
catch (Exception error) when (error is IOException or InvalidOperationException or TimeoutException)
{
    Console.Error.WriteLine($"The demo stopped: {error.Message}");
    return 2;
}
