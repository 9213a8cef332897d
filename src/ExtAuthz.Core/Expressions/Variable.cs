using ExtAuthz.Core.Context;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>Where a variable's value comes from. The config reader refuses one that a route could never have.</summary>
internal enum VariableOrigin
{
    Request,
    Header,
    Query,
    PathParameter,
    Stage,

    /// <summary>The value of the request's API key.</summary>
    ApiKey,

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
    /// <summary>The header, query parameter or path variable, as the file spells it.</summary>
    public string Name { get; init; } = "";

    /// <summary>A header's name as Envoy sends it.</summary>
    public string HeaderName { get; init; } = "";

    public bool IsSpacedList { get; init; }

    public bool NeedsAuthorizer => Origin >= VariableOrigin.AnyAuthorizer;

    /// <summary>Headers and queries carry credentials.</summary>
    public bool MayBeSecret => Origin is VariableOrigin.ApiKey or VariableOrigin.Header or VariableOrigin.Query;
}
