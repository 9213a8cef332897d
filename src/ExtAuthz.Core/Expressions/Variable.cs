using ExtAuthz.Core.Context;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>Where a variable's value comes from. The config reader rejects one that a route could never have.</summary>
internal enum VariableOrigin
{
    Request,
    Header,
    Query,
    Cookie,
    PathParameter,
    Stage,

    /// <summary>The value of the request's API key.</summary>
    ApiKey,

    /// <summary>API Gateway has this variable, but no request outside AWS gives it a value.</summary>
    AwsOnly,

    /// <summary>This and all below are known only after the authorizer.</summary>
    AnyAuthorizer,

    /// <summary>A token's claims, or a function's context.</summary>
    Claim,
    Token,
    UserInfo,
    Function,
    Signer,
}

/// <summary>One of API Gateway's <c>$request</c>, <c>$stageVariables</c> and <c>$context</c> variables.</summary>
internal sealed record Variable(string Text, VariableOrigin Origin, Func<CheckContext, Value> Read)
{
    /// <summary>The header, query parameter, cookie, path variable, stage variable or claim, as the file spells it.</summary>
    public string Name { get; init; } = "";

    /// <summary>A header's name as Envoy sends it.</summary>
    public string HeaderName { get; init; } = "";

    /// <summary>True for <c>scope</c> and <c>scp</c>, which OAuth writes as one string with spaces.</summary>
    public bool IsSpacedList { get; init; }

    public bool NeedsAuthorizer => Origin >= VariableOrigin.AnyAuthorizer;

    /// <summary>True for a claim, a userInfo attribute or a member of a function's context.</summary>
    public bool IsClaim => Origin is VariableOrigin.Claim or VariableOrigin.Token or VariableOrigin.UserInfo or VariableOrigin.Function;

    /// <summary>Headers, queries and cookies carry credentials.</summary>
    public bool MayBeSecret => Origin is VariableOrigin.Header or VariableOrigin.Query or VariableOrigin.Cookie or VariableOrigin.ApiKey;

    /// <summary>True if the request has this header, query parameter or cookie more than once, in any spelling.</summary>
    public bool IsRepeated(CheckContext context)
    {
        if (Origin == VariableOrigin.Header)
        {
            return RepeatedNames.HasHeaderTwice(context.Request.Headers, HeaderName);
        }

        if (Origin == VariableOrigin.Query)
        {
            return context.RepeatedNames.HasQueryParameterTwice(Name);
        }

        return Origin == VariableOrigin.Cookie && context.RepeatedNames.HasCookieTwice(Name);
    }
}
