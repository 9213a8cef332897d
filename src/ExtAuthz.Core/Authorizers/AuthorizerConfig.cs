using System.Collections.Immutable;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers;

/// <summary>
/// An authorizer's settings, and all that the rest of the code may ask about its type.
/// Its caches and connections belong to the <see cref="IAuthorizer"/> that it creates.
/// </summary>
internal abstract class AuthorizerConfig
{
    /// <summary>The upper limit of <see cref="MaxBodyBytes"/>.</summary>
    public const int LargestMaxBodyBytes = 100_000_000;

    private readonly VariableOrigin[] _provides;

    /// <param name="section">The authorizer's own settings.</param>
    /// <param name="type">Its <c>type</c>.</param>
    /// <param name="provides">The kinds of variable that it gives values to.</param>
    /// <param name="otherInputs">Whatever else its answers depend on, such as the content of a file.</param>
    protected AuthorizerConfig(Section section, string type, VariableOrigin[] provides, params string?[] otherInputs)
    {
        _provides = provides;
        Name = section.Owner.Name;
        Position = section.Owner.Position;
        Type = type;
        Fingerprint = Documents.Fingerprint.Of([Name, section.Owner.Fingerprint(), .. otherInputs]);
        Require = RuleReader.Read(section["require"], WhyUnavailable);

        var ruleVariables = Require.SelectMany(rule => rule.Variables).ToList();
        RulesUseUserInfo = ruleVariables.Exists(variable => variable.Origin == VariableOrigin.UserInfo);
        RulesReadTheRoute = Require.Any(rule => rule.ReadsTheRoute);
        RulePathVariables = ruleVariables
            .Where(variable => variable.Origin == VariableOrigin.PathParameter)
            .Select(variable => variable.Name)
            .ToHashSet();
    }

    public string Name { get; }

    public string Type { get; }

    public Position Position { get; }

    public ImmutableArray<Rule> Require { get; }

    // These three are computed once, since every route of the authorizer asks.
    public bool RulesUseUserInfo { get; }

    public bool RulesReadTheRoute { get; }

    public IReadOnlySet<string> RulePathVariables { get; }

    /// <summary>While this stays the same, a reload keeps the authorizer's caches. It holds secrets.</summary>
    public string Fingerprint { get; }

    /// <summary>True if its callers have scopes, so that a route's <c>scopes</c> can be enforced.</summary>
    public bool ProvidesScopes => _provides.Contains(VariableOrigin.Token);

    /// <summary>True if its callers are AWS principals, so that <c>grantInvoke</c> and a policy's <c>Principal</c> can name them.</summary>
    public bool ProvidesAwsPrincipal => _provides.Contains(VariableOrigin.Signer);

    /// <summary>True if <c>$context.authorizer.userInfo</c> has a meaning for this type.</summary>
    public bool ProvidesUserInfo => _provides.Contains(VariableOrigin.UserInfo);

    /// <summary>True if these settings also say where userInfo is.</summary>
    public virtual bool CanLoadUserInfo => false;

    /// <summary>True if a caller may come with an IAM policy, which can tell paths and stages apart.</summary>
    public abstract bool MayGivePolicies { get; }

    /// <summary>True if its answer for one route says nothing of another, though both have the same access settings.</summary>
    public virtual bool AnswersPerRoute => false;

    /// <summary>The ARNs of the AWS principals that it can verify.</summary>
    public virtual IEnumerable<string> PrincipalArns => [];

    /// <summary>The policies that its settings give to callers.</summary>
    public virtual IEnumerable<PolicyDocument> CallerPolicies => [];

    /// <summary>True if its identities may have a <c>usageIdentifierKey</c>.</summary>
    public virtual bool MaySupplyApiKey => false;

    /// <summary>The longest that a check may wait for this authorizer.</summary>
    public abstract TimeSpan LongestWait { get; }

    /// <summary>The parts of a request that carry its credentials.</summary>
    public abstract IReadOnlyList<Variable> CredentialSources { get; }

    /// <summary>The lower-case names of the headers among them.</summary>
    public string[] CredentialHeaders => field ??=
        [.. CredentialSources.Where(source => source.Origin == VariableOrigin.Header).Select(source => source.HeaderName)];

    /// <summary>The largest body that Envoy must send with a check. Null if the authorizer reads no body.</summary>
    public virtual int? MaxBodyBytes => null;

    /// <summary>The signing keys that it needs.</summary>
    public virtual IEnumerable<IssuerKeys> IssuerKeys => [];

    /// <param name="services">Shared with the other authorizers.</param>
    /// <remarks>Only for a config that is complete.</remarks>
    public abstract IAuthorizer CreateAuthorizer(AuthorizerServices services);

    /// <summary>Decides a case of <c>extauthz test</c>: it believes the case's credentials, and applies every other check.</summary>
    public abstract AuthorizerResult AuthorizeCase(CaseCredentials credentials, CheckContext context);

    /// <summary>The claims that a token of <c>extauthz token</c> needs to pass. Null if this type takes no such token.</summary>
    public virtual JsonObject? CreateDevClaims(DevTokenRequest request) => null;

    /// <summary>Null if it takes no token of this user pool.</summary>
    public virtual UserPoolTerms? TermsForPool(string poolId) => null;

    /// <summary>What API Gateway answers for this reason behind such an authorizer. Null for the API type's usual response.</summary>
    public virtual GatewayResponse? ResponseFor(Reason reason, CheckContext context) => null;

    /// <summary>Finds settings that are enforced as written, but probably not as meant.</summary>
    public virtual IEnumerable<Diagnostic> FindWarnings(AuthorizerUsage usage) => [];

    /// <summary>Why the variable could never have a value with this authorizer, or null.</summary>
    public string? WhyUnavailable(Variable variable)
    {
        var dependsOnType = variable.NeedsAuthorizer && variable.Origin != VariableOrigin.AnyAuthorizer;
        return dependsOnType && !_provides.Contains(variable.Origin) ? $"an authorizer of type {Type} does not give it" : null;
    }
}
