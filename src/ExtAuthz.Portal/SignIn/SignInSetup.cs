using ExtAuthz.Core.Outbound;
using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Settings;
using ExtAuthz.Portal.Staff;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Portal.SignIn;

/// <summary>Sign-in by OpenID Connect, the session cookie, and the rule that every endpoint needs a session.</summary>
internal static class SignInSetup
{
    public const string AdminPolicy = "admin";

    public static void AddSignIn(this IServiceCollection services, PortalSettings settings, AuditLog audit)
    {
        // A session is good only for the portal and the provider that it came from, even if a key is shared.
        var signIn = settings.SignIn;
        services.AddDataProtection()
            .SetApplicationName($"extauthz-portal {settings.Name} {settings.Url} {signIn.Issuer} {signIn.ClientId} {signIn.GroupsClaim}")
            .DisableAutomaticKeyGeneration();
        services.Configure<KeyManagementOptions>(keys => keys.XmlRepository = new SessionKeys(signIn.SessionKey));

        services
            .AddAuthentication(schemes =>
            {
                schemes.DefaultScheme = CookieAuthenticationDefaults.AuthenticationScheme;
                schemes.DefaultChallengeScheme = OpenIdConnectDefaults.AuthenticationScheme;
            })
            .AddCookie(session => ConfigureSession(session, settings, audit))
            .AddOpenIdConnect(provider => ConfigureProvider(provider, settings, audit));

        services.AddAuthorizationBuilder()
            .SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build())
            .AddPolicy(AdminPolicy, admin => admin.RequireAssertion(check => StaffMember.Of(check.User, settings) is { IsAdmin: true }));
    }

    /// <summary>With the <c>__Host-</c> prefix, a browser lets no other host of the domain set the cookie.</summary>
    public static void Harden(CookieBuilder cookie, string purpose, PortalSettings settings)
    {
        cookie.Name = $"{(settings.UsesHttps ? "__Host-" : "")}portal-{settings.Name}-{purpose}";
        cookie.Path = "/";
        cookie.HttpOnly = true;
        cookie.SecurePolicy = settings.UsesHttps ? CookieSecurePolicy.Always : CookieSecurePolicy.None;

        // Strict would withhold it on the way back from the provider.
        cookie.SameSite = SameSiteMode.Lax;
    }

    private static void ConfigureSession(CookieAuthenticationOptions session, PortalSettings settings, AuditLog audit)
    {
        Harden(session.Cookie, "session", settings);

        // Groups are read at sign-in, so a session must end however busy it is.
        session.ExpireTimeSpan = settings.SignIn.SessionTtl;
        session.SlidingExpiration = false;
        session.Events.OnRedirectToAccessDenied = denied =>
        {
            var user = StaffMember.Of(denied.HttpContext.User, settings);
            var request = $"{denied.Request.Method} {denied.Request.Path}";
            audit.Write(new AuditEntry("administer", user) { Detail = request }, AuditOutcome.Refused);
            Problem.ForStatus(403).ShowOn(denied.HttpContext);
            return Task.CompletedTask;
        };
    }

    private static void ConfigureProvider(OpenIdConnectOptions provider, PortalSettings settings, AuditLog audit)
    {
        var signIn = settings.SignIn;
        provider.Authority = signIn.Issuer;
        provider.ClientId = signIn.ClientId;
        provider.ClientSecret = signIn.ClientSecret;
        provider.ResponseType = OpenIdConnectResponseType.Code;
        provider.UsePkce = true;
        provider.GetClaimsFromUserInfoEndpoint = signIn.ReadsUserInfo;
        provider.MapInboundClaims = false;
        provider.DisableTelemetry = true;
        provider.Scope.Clear();
        foreach (var scope in signIn.Scopes)
        {
            provider.Scope.Add(scope);
        }

        // A form posted from the provider would come without SameSite=Lax cookies.
        provider.ResponseMode = OpenIdConnectResponseMode.Query;
        Harden(provider.CorrelationCookie, "correlation.", settings);
        Harden(provider.NonceCookie, "nonce.", settings);

        // With pushed requests, every anonymous visit would cost a call to the provider.
        provider.PushedAuthorizationBehavior = PushedAuthorizationBehavior.Disable;

        // These would be open to anyone, and the portal uses neither.
        provider.RemoteSignOutPath = PathString.Empty;
        provider.SignedOutCallbackPath = PathString.Empty;

        // The handler below applies the rule to every endpoint, and allows loopback.
        provider.RequireHttpsMetadata = false;
        provider.BackchannelHttpHandler = new HttpsOnlyHandler(signIn.Security);
        provider.BackchannelTimeout = TimeSpan.FromSeconds(10);

        // By default, any issuer that the discovery document names would pass.
        provider.TokenValidationParameters.IssuerValidator = (issuer, _, _) => issuer.TrimEnd('/') == signIn.Issuer.TrimEnd('/')
            ? issuer
            : throw new SecurityTokenInvalidIssuerException($"The token's issuer is {issuer}, and `signIn.issuer` is {signIn.Issuer}.");
        provider.Events = new SignInEvents(settings, audit);
    }

    private sealed class HttpsOnlyHandler(TransportSecurity security)
        : DelegatingHandler(HttpHandlers.Create(security, reusesConnections: true))
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            security.Allows(request.RequestUri!)
                ? base.SendAsync(request, cancellationToken)
                : throw new HttpRequestException($"The provider's endpoint on {request.RequestUri!.Host} is not https.");
    }
}
