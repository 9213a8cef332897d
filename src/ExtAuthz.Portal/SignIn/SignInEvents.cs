using System.Buffers.Text;
using System.Security.Claims;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Settings;
using ExtAuthz.Portal.Staff;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;

namespace ExtAuthz.Portal.SignIn;

/// <summary>Turns the provider's answer into a small session, and its failures into a page and an audit line.</summary>
internal sealed class SignInEvents(PortalSettings settings, AuditLog audit) : OpenIdConnectEvents
{
    private const string Action = "sign_in";
    private const int MaxNameLength = 100;

    private static readonly string[] NameClaims = ["email", "preferred_username", "name"];

    public override Task RedirectToIdentityProvider(RedirectContext context)
    {
        // A redirect would drop the form without a word.
        var method = context.Request.Method;
        if (!HttpMethods.IsGet(method) && !HttpMethods.IsHead(method))
        {
            // No sign-in starts, so the cookies that the handler has set for one are dropped.
            context.Response.Headers.SetCookie = default;
            Problem.ForStatus(401).ShowOn(context.HttpContext);
            context.HandleResponse();
            return Task.CompletedTask;
        }

        if (!settings.SignIn.Security.Allows(new Uri(context.ProtocolMessage.IssuerAddress)))
        {
            throw new InvalidOperationException("The provider's authorization endpoint is not https.");
        }

        PendingSignIns.EvictOldest(context.HttpContext, context.Options);
        return Task.CompletedTask;
    }

    public override Task MessageReceived(MessageReceivedContext context)
    {
        if (!string.IsNullOrEmpty(context.ProtocolMessage.IdToken))
        {
            context.Fail("An ID token came through the browser. The portal takes one only from the token endpoint.");
        }

        return Task.CompletedTask;
    }

    // The handler's own claims flatten lists and turn other types into text, so the JSON is read instead.
    public override Task TokenValidated(TokenValidatedContext context)
    {
        var payload = Base64Url.DecodeFromChars(context.TokenEndpointResponse!.IdToken.Split('.')[1]);
        context.HttpContext.Features.Set(new ProviderClaims([JsonElement.Parse(payload)]));
        return Task.CompletedTask;
    }

    // If its subject is not the ID token's, the handler fails the sign-in next.
    public override Task UserInformationReceived(UserInformationReceivedContext context)
    {
        context.HttpContext.Features.Get<ProviderClaims>()!.Sources.Add(context.User.RootElement.Clone());
        return Task.CompletedTask;
    }

    public override Task TicketReceived(TicketReceivedContext context)
    {
        var claims = context.HttpContext.Features.Get<ProviderClaims>()!;
        var groups = claims.Texts(settings.SignIn.GroupsClaim).ToHashSet();
        context.Principal = CreateSession(context.Principal!.FindFirstValue("sub")!, claims, groups);

        // The path is the visitor's own. Alone, one such as `//other.example` would lead to another host.
        var path = context.ReturnUri?.StartsWith('/') == true ? context.ReturnUri : "/";
        context.ReturnUri = $"{context.Request.Scheme}://{context.Request.Host}{path}";

        var user = StaffMember.Of(context.Principal, settings)!;
        var detail = $"values in the groups claim: {groups.Count}; administrator: {(user.IsAdmin ? "yes" : "no")}";
        var teams = user.Teams.Count > 0 ? string.Join(", ", user.Teams.Select(team => team.Name)) : null;
        audit.Write(new AuditEntry(Action, user) { Team = teams, Detail = detail }, AuditOutcome.Done);
        return Task.CompletedTask;
    }

    public override Task RemoteFailure(RemoteFailureContext context)
    {
        audit.Write(new AuditEntry(Action, user: null) { Detail = context.Failure?.Message }, AuditOutcome.Failed);
        new Problem(401, "Sign-in failed", "It was cancelled, took too long or was not accepted. The portal's log has the cause.")
            .ShowOn(context.HttpContext);
        context.HandleResponse();
        return Task.CompletedTask;
    }

    // Only groups that the settings name are kept, since hundreds would not fit in a cookie.
    private ClaimsPrincipal CreateSession(string subject, ProviderClaims claims, HashSet<string> groups)
    {
        var name = NameClaims.SelectMany(claims.Texts).FirstOrDefault(subject);
        var knownGroups = settings.Teams.Select(team => team.Group).Append(settings.SignIn.AdminGroup).OfType<string>();
        List<Claim> session =
        [
            new(StaffMember.SubjectClaim, subject),
            new(StaffMember.NameClaim, SafeText.OneLine(SafeText.Shorten(name, MaxNameLength))),
            .. knownGroups.Intersect(groups).Select(group => new Claim(StaffMember.GroupClaim, group)),
        ];
        return new ClaimsPrincipal(new ClaimsIdentity(session, OpenIdConnectDefaults.AuthenticationScheme));
    }

    /// <summary>The ID token's claims, and then those of userInfo.</summary>
    private sealed record ProviderClaims(List<JsonElement> Sources)
    {
        /// <summary>A string is one value, whatever commas or spaces it has. A list gives its strings. Nothing else counts.</summary>
        public IEnumerable<string> Texts(string claim) => Sources
            .SelectMany(source => source.TryGetProperty(claim, out var value) ? ItemsOf(value) : [])
            .Where(item => item.ValueKind == JsonValueKind.String)
            .Select(item => item.GetString()!)
            .Where(text => text.Length > 0);

        private static List<JsonElement> ItemsOf(JsonElement value) =>
            value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
    }
}
