using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Introspection;

/// <summary>An <c>introspection</c> authorizer, which asks the issuer about each opaque token (RFC 7662).</summary>
internal sealed class IntrospectionConfig(Section section, TransportSecurity security)
    : AuthorizerConfig(section, "introspection", [VariableOrigin.Claim, VariableOrigin.Token], security.Fingerprint)
{
    public TransportSecurity TransportSecurity { get; } = security;

    /// <summary>Null only in a config that is not complete.</summary>
    public required Uri? Url { get; init; }

    public required string ClientId { get; init; }

    public required string ClientSecret { get; init; }

    public required string[] Audiences { get; init; }

    /// <summary>Null if <c>iss</c> is not checked.</summary>
    public required string[]? Issuers { get; init; }

    public required BearerTokenSource Source { get; init; }

    public required TimeSpan ResultTtl { get; init; }

    public required TimeSpan ClockSkew { get; init; }

    public required TimeSpan Timeout { get; init; }

    public required int MaxConcurrency { get; init; }

    public override bool MayGivePolicies => false;

    public override TimeSpan LongestWait => Timeout;

    public override IReadOnlyList<Variable> CredentialSources => [Source.Variable];

    public override IAuthorizer CreateAuthorizer(AuthorizerServices services) => new IntrospectionAuthorizer(this, services.Clock);

    public override AuthorizerResult AuthorizeCase(CaseCredentials credentials, CheckContext context)
    {
        if (credentials.Claims is not { } given)
        {
            return new AuthorizerResult(new Denial(Reason.MissingIdentity, "the case has no `claims`"));
        }

        var answer = JsonText.Build(json => WriteWithDefaults(json, given));
        return IntrospectionAnswers.CheckForRequest(this, IntrospectionAnswers.Read(this, answer), context);
    }

    public override GatewayResponse? ResponseFor(Reason reason, CheckContext context) => context.ApiType switch
    {
        ApiType.Http => BearerResponses.ForHttpApi(reason, context),
        ApiType.Rest or ApiType.WebSocket => null,
    };

    // A case lists only the claims that it tests. Those that every accepted answer needs are filled in.
    private void WriteWithDefaults(Utf8JsonWriter json, JsonElement given)
    {
        json.WriteStartObject();
        foreach (var claim in given.EnumerateObject())
        {
            claim.WriteTo(json);
        }

        if (!IsGiven("active"))
        {
            json.WriteBoolean("active", true);
        }

        if (!IsGiven("iss") && Issuers is not null)
        {
            json.WriteString("iss", Issuers[0]);
        }

        if (!IsGiven("aud") && !IsGiven("client_id"))
        {
            json.WriteString("aud", Audiences[0]);
        }

        json.WriteEndObject();

        bool IsGiven(string name) => given.TryGetProperty(name, out _);
    }
}
