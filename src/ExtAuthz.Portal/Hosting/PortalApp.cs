using System.Net;
using ExtAuthz.Core.Signing;
using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Clients;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Pages;
using ExtAuthz.Portal.ResourceServers;
using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;
using ExtAuthz.Portal.SignIn;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Hosting;

/// <summary>What the portal takes from its process, and a test replaces.</summary>
internal sealed record PortalOutside(AwsRequestSigner Signer, TextWriter AuditOutput, TimeProvider Clock);

/// <summary>Puts the web application together.</summary>
internal static class PortalApp
{
    private const int MaxRequestBytes = 1_000_000;

    public static WebApplicationBuilder CreateBuilder(
        PortalSettings settings, RouteCatalog catalog, IPEndPoint address, PortalOutside outside)
    {
        // The empty builder reads no ASPNETCORE_ variables, so none can open a listener or turn on developer pages.
        var options = new WebApplicationOptions { ApplicationName = typeof(PortalApp).Assembly.GetName().Name };
        var builder = WebApplication.CreateEmptyBuilder(options);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(address);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MaxRequestBytes;
        });

        // Below this level, the framework logs URLs with sign-in codes. A failed start is reported in one line instead.
        builder.Logging.SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);

        var audit = new AuditLog(outside.AuditOutput, outside.Clock);
        var services = builder.Services;
        services.AddSingleton(settings).AddSingleton(catalog).AddSingleton(audit).AddSingleton(outside.Clock);
        services.AddSingleton(_ => new CognitoApi(settings.Pool.Endpoint, outside.Signer, outside.Clock));
        services.AddSingleton(provider => new UserPool(provider.GetRequiredService<CognitoApi>(), settings.Pool.Id));
        services.AddSingleton<ChangeLock>();
        services.AddSingleton<ClientDirectory>().AddSingleton<ClientAccess>().AddSingleton<ClientCreator>();
        services.AddSingleton<ServerAdmin>().AddSingleton<ConfigScopes>();
        services.AddSignIn(settings, audit);
        AddPages(services, settings, audit);
        return builder;
    }

    public static WebApplication Build(WebApplicationBuilder builder)
    {
        var app = builder.Build();
        var settings = app.Services.GetRequiredService<PortalSettings>();
        app.Use((http, next) =>
        {
            BrowserPolicy.Apply(http, settings);
            return next(http);
        });
        app.UseExceptionHandler(ProblemModel.Path);
        app.UseStatusCodePagesWithReExecute(ProblemModel.Path);
        app.UseRouting();
        app.UseAuthentication();
        app.UseAuthorization();
        app.MapGet("/healthz", () => "ok\n").AllowAnonymous();
        app.MapRazorPages();
        return app;
    }

    private static void AddPages(IServiceCollection services, PortalSettings settings, AuditLog audit)
    {
        services.AddAntiforgery(antiforgery =>
        {
            SignInSetup.Harden(antiforgery.Cookie, "antiforgery", settings);
            antiforgery.SuppressXFrameOptionsHeader = true;
        });
        services.Configure<CookieTempDataProviderOptions>(notice => SignInSetup.Harden(notice.Cookie, "notice", settings));
        services
            .AddRazorPages(pages => pages.Conventions.AuthorizeFolder("/ResourceServers", SignInSetup.AdminPolicy))
            .AddMvcOptions(mvc => mvc.Filters.Add(new RejectedFormFilter(settings, audit)));
    }
}
