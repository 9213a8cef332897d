using ExtAuthz.Demo.PortalDemo;
using ExtAuthz.Demo.Scenario;

const string Usage = """
    Usage: dotnet run --project src/ExtAuthz.Demo [-- --stay | --portal]

    Sends HTTP requests through `extauthz dev`, with a local issuer, an authorizer function and two backends.
      --stay    keep them running afterwards, and print curl lines to try
      --portal  run the client portal instead, with a gateway and stand-ins for Cognito and for sign-in
    """;

if (args is ["--help"] or ["-h"])
{
    Console.WriteLine(Usage);
    return 0;
}

var stay = args is ["--stay"];
var portal = args is ["--portal"];
if (args.Length > 0 && !stay && !portal)
{
    Console.Error.WriteLine(Usage);
    return 2;
}

try
{
    using var shutdown = new ShutdownSignal();
    if (portal)
    {
        await using var portalServers = new PortalServers();
        Console.WriteLine($"Portal: {await portalServers.Start()}");
        Console.WriteLine("Open it, pick a role and create a client. The audit log and the gateway's requests follow. Ctrl+C stops it.");
        await portalServers.RunUntil(shutdown.Token);
        return 0;
    }

    using var tracing = Tracing.StartIfConfigured();
    var ports = stay ? DemoPorts.Fixed() : DemoPorts.AnyFree;
    await using var servers = new DemoServers(ports);
    await servers.Start();

    var results = await Tour.Run(servers);
    Console.WriteLine(TourReport.Format(results));
    if (!results.TrueForAll(result => result.Passed))
    {
        return 1;
    }

    if (stay)
    {
        await servers.StartServiceForEnvoy();
        Console.WriteLine(TourReport.NextSteps(ports));
        await servers.RunUntil(shutdown.Token);
    }

    return 0;
}
catch (Exception error) when (error is IOException or HttpRequestException or InvalidOperationException or TimeoutException)
{
    Console.Error.WriteLine($"The demo stopped: {error.Message}");
    return 2;
}
