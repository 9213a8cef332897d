using System.Globalization;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>Knows every variable by name. Identity sources, headers and rules all come here.</summary>
internal static class Variables
{
    private static readonly Dictionary<string, (VariableOrigin Origin, Func<CheckContext, Value> Read)> Named = new()
    {
        ["request.path"] = (VariableOrigin.Request, context => context.Path.Decoded),
        ["context.accountId"] = (VariableOrigin.Request, context => context.Api.AccountId),
        ["context.apiId"] = (VariableOrigin.Request, context => context.Api.Id),
        ["context.domainName"] = (VariableOrigin.Request, context => context.Request.Host),
        ["context.domainPrefix"] = (VariableOrigin.Request, context => context.DomainPrefix),
        ["context.httpMethod"] = (VariableOrigin.Request, context => context.Request.Method),
        ["context.path"] = (VariableOrigin.Request, context => context.Stage?.Prefix + context.Path.Decoded),
        ["context.protocol"] = (VariableOrigin.Request, _ => CheckContext.Protocol),
        ["context.requestId"] = (VariableOrigin.Request, context => context.RequestId),
        ["context.extendedRequestId"] = (VariableOrigin.Request, context => context.RequestId),
        ["context.requestTime"] = (VariableOrigin.Request, context => context.RequestTime),
        ["context.requestTimeEpoch"] = (VariableOrigin.Request, context => context.Now.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture)),
        ["context.resourcePath"] = (VariableOrigin.Request, context => context.RouteKey?.Path),
        ["context.routeKey"] = (VariableOrigin.Request, context => context.RouteKey?.Text),
        ["context.stage"] = (VariableOrigin.Stage, context => context.Stage?.Name),
        ["context.identity.apiKey"] = (VariableOrigin.ApiKey, context => context.ApiKey?.Value),
        ["context.identity.apiKeyId"] = (VariableOrigin.Request, context => context.ApiKey?.Id),
        ["context.identity.sourceIp"] = (VariableOrigin.Request, context => context.SourceIp),
        ["context.identity.userAgent"] = (VariableOrigin.Request, context => context.UserAgent),
        ["context.identity.clientCert.clientCertPem"] = (VariableOrigin.Request, context => context.ClientCertificate?.Pem),
        ["context.identity.clientCert.subjectDN"] = (VariableOrigin.Request, context => context.ClientCertificate?.SubjectDN),
        ["context.identity.clientCert.issuerDN"] = (VariableOrigin.Request, context => context.ClientCertificate?.IssuerDN),
        ["context.identity.clientCert.serialNumber"] = (VariableOrigin.Request, context => context.ClientCertificate?.SerialNumber),
        ["context.identity.clientCert.validity.notBefore"] = (VariableOrigin.Request, context => context.ClientCertificate?.NotBefore),
        ["context.identity.clientCert.validity.notAfter"] = (VariableOrigin.Request, context => context.ClientCertificate?.NotAfter),
        ["context.identity.accessKey"] = (VariableOrigin.Signer, context => context.Identity?.Signer?.AccessKeyId),
        ["context.identity.accountId"] = (VariableOrigin.Signer, context => context.Identity?.Signer?.AccountId),
        ["context.identity.caller"] = (VariableOrigin.Signer, context => context.Identity?.Signer?.AccessKeyId),
        ["context.identity.user"] = (VariableOrigin.Signer, context => context.Identity?.Signer?.AccessKeyId),
        ["context.identity.userArn"] = (VariableOrigin.Signer, context => context.PrincipalArn),
        ["context.authorizer.principalId"] = (VariableOrigin.AnyAuthorizer, context => context.Identity?.Principal),
        ["context.authorizer"] = (VariableOrigin.AnyAuthorizer, AuthorizerContext),
    };

    /// <param name="name">Without its dollar sign.</param>
    /// <exception cref="SyntaxException">There is no such variable.</exception>
    public static Variable Parse(string name)
    {
        var text = "$" + name;
        if (Named.TryGetValue(name, out var named))
        {
            return new Variable(text, named.Origin, named.Read);
        }

        return OfRequest(name, text) ?? OfAuthorizer(name, text) ?? throw new SyntaxException(
            $"unknown variable {SafeText.Quote(text)}",
            Spelling.Closest(name, Named.Keys) is { } near
                ? $"did you mean `${near}`?"
                : "use $request.header.N, $request.querystring.N, $request.path.N, $stageVariables.N or $context.N, "
                    + "and `$$` for a dollar sign");
    }

    /// <summary>A rule's <c>claim</c>.</summary>
    public static Variable Claim(string name) =>
        Member(name, VariableOrigin.Claim, name.StartsWith('[') ? name : "." + name, context => context.Identity?.Claims ?? default);

    private static Variable? OfRequest(string name, string text)
    {
        if (After(name, "request.header.") is { } header && HeaderNames.IsValid(header))
        {
            var lowerCase = header.ToLowerInvariant();
            return new Variable(text, VariableOrigin.Header, context => context.Request.Header(lowerCase)) { Name = header, HeaderName = lowerCase };
        }

        if (After(name, "request.querystring.") is { } query)
        {
            return new Variable(text, VariableOrigin.Query, context => context.Query.Contains(query) ? string.Join(',', context.Query[query]) : null)
            {
                Name = query,
            };
        }

        if (After(name, "request.path.") is { } parameter)
        {
            return new Variable(text, VariableOrigin.PathParameter, context => PathParameter(context, parameter)) { Name = parameter };
        }

        return After(name, "stageVariables.") is { } variable
            ? new Variable(text, VariableOrigin.Stage, context => context.Stage?.Variables.GetValueOrDefault(variable))
            : null;
    }

    private static Value AuthorizerContext(CheckContext context) =>
        context.Identity?.AuthorizerContext(context.ApiType, routeHasScopes: !context.RouteScopes.IsEmpty) ?? default;

    private static string? PathParameter(CheckContext context, string name) =>
        context.RouteKey?.Variable(name) is { } found ? context.Path.Value(found) : null;

    private static Variable? OfAuthorizer(string name, string text)
    {
        if (PathAfter(name, "context.authorizer") is not { } rest)
        {
            return null;
        }

        if ((PathAfter(rest, ".claims") ?? PathAfter(rest, ".jwt.claims")) is { } claim)
        {
            return Member(text, VariableOrigin.Token, claim, context => context.Identity?.TokenClaims ?? default);
        }

        return PathAfter(rest, ".userInfo") is { } attribute
            ? Member(text, VariableOrigin.UserInfo, attribute, context => context.UserInfo)
            : Member(
                text, VariableOrigin.Function, PathAfter(rest, ".lambda") ?? rest,
                context => context.Identity?.FunctionContext ?? default);
    }

    private static Variable Member(string text, VariableOrigin origin, string path, Func<CheckContext, Value> root)
    {
        var parsed = ClaimPath.Parse(path);
        return new Variable(text, origin, context => parsed.In(root(context))) { IsSpacedList = parsed.IsScope };
    }

    // A name with a space is more likely text that runs on than a variable.
    private static string? After(string name, string prefix) =>
        name.Length > prefix.Length && name.StartsWith(prefix, StringComparison.Ordinal) && !name.Contains(' ')
            ? name[prefix.Length..]
            : null;

    private static string? PathAfter(string name, string prefix) =>
        name.StartsWith(prefix, StringComparison.Ordinal) && name[prefix.Length..] is ("" or ['.' or '[', ..]) and var path
            && (path.Contains('[') || !path.Contains(' '))
            ? path
            : null;
}
