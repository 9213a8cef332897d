using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Signing;
using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Hosting;

/// <summary>The command line. Exit status: 0 fine, 2 bad usage or bad input.</summary>
internal static class PortalCommand
{
    private const int BadInput = 2;

    public static async Task<int> RunAsync(string[] arguments)
    {
        var settings = new Option<string>("--settings") { Description = "The settings file", DefaultValueFactory = _ => "portal.yaml" };
        var listen = new Option<string>("--listen") { Description = "IP:PORT, for HTTP", DefaultValueFactory = _ => "127.0.0.1:9194" };
        var check = new Option<bool>("--check") { Description = "Check the settings and the API's config, print the grants, and exit" };
        var command = new RootCommand("A portal where teams create machine clients in a Cognito user pool.") { settings, listen, check };
        command.SetAction(given => RunAsync(given.GetValue(settings)!, given.GetValue(listen)!, given.GetValue(check)));

        // The host handles the signals, and lets a change in flight end.
        var parsed = command.Parse(arguments);
        var status = await parsed.InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null });
        return parsed.Errors.Count > 0 ? BadInput : status;
    }

    private static async Task<int> RunAsync(string path, string listen, bool onlyChecks)
    {
        if (!IPEndPoint.TryParse(listen, out var address) || !listen.EndsWith($":{address.Port}", StringComparison.Ordinal))
        {
            return Fail($"--listen cannot be {SafeText.Quote(listen)}; write it like `127.0.0.1:9194`");
        }

        var loaded = SettingsLoader.Load(path, Environment.GetEnvironmentVariable);
        foreach (var diagnostic in loaded.Diagnostics)
        {
            Console.Error.WriteLine(diagnostic);
        }

        if (loaded.Settings is not { } settings)
        {
            return BadInput;
        }

        if (settings.Url is null && !IPAddress.IsLoopback(address.Address))
        {
            return Fail($"--listen is not on loopback, and {path} has no `url`; give the https URL of the proxy in front of the portal");
        }

        try
        {
            var catalog = await RouteCatalog.CreateAsync(settings, TimeProvider.System);
            return onlyChecks ? PrintGrants(settings, catalog) : await ServeAsync(settings, catalog, address);
        }
        catch (DocumentException error)
        {
            return Fail(error.Message);
        }
    }

    private static int PrintGrants(PortalSettings settings, RouteCatalog catalog)
    {
        var callable = catalog.Routes.Count(route => route.Obstacle is null);
        Console.WriteLine($"The portal {settings.Name} is valid: {callable} of {catalog.Routes.Count} routes take the pool's clients.");
        Console.WriteLine($"Administrators: {(settings.SignIn.AdminGroup is { } group ? $"the group {SafeText.Quote(group)}" : "nobody")}");
        foreach (var team in settings.Teams)
        {
            var scopes = team.Scopes.Count > 0 ? string.Join(' ', team.Scopes.Order(StringComparer.Ordinal)) : "no scopes";
            Console.WriteLine($"Team {SafeText.Quote(team.Name)}, the group {SafeText.Quote(team.Group)}: {scopes}");
        }

        return 0;
    }

    private static async Task<int> ServeAsync(PortalSettings settings, RouteCatalog catalog, IPEndPoint address)
    {
        var signer = new AwsRequestSigner("cognito-idp", settings.Pool.Region, TimeProvider.System);
        var builder = PortalApp.CreateBuilder(settings, catalog, address, new PortalOutside(signer, Console.Out, TimeProvider.System));
        builder.Logging.AddJsonConsole(console =>
        {
            console.TimestampFormat = "O";
            console.UseUtcTimestamp = true;
        });
        await using var app = PortalApp.Build(builder);
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            return Fail($"cannot listen on {address} ({error.GetBaseException().Message}); choose another address with --listen");
        }

        var listening = app.Urls.Single();
        var url = settings.Url?.GetLeftPart(UriPartial.Authority) ?? listening;
        Console.WriteLine(JsonSerializer.Serialize(new { time = DateTime.UtcNow, @event = "listening", listen = listening, url }));
        await app.WaitForShutdownAsync();
        return 0;
    }

    private static int Fail(string message)
    {
        Console.Error.WriteLine(message);
        return BadInput;
    }
}
