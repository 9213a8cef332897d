using System.Globalization;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Headers;

namespace ExtAuthz.Core.Expressions;

/// <summary>Knows every variable by name. Identity sources, headers and rules all come here.</summary>
internal static class Variables
{
    private static readonly Dictionary<string, (Origin Origin, Func<Check, Value> Read)> Named = new()
    {
        ["request.path"] = (Origin.Request, check => check.Path.Decoded),
        ["context.accountId"] = (Origin.Request, check => check.Api.AccountId),
        ["context.apiId"] = (Origin.Request, check => check.Api.Id),
        ["context.domainName"] = (Origin.Request, check => check.Request.Host),
        ["context.domainPrefix"] = (Origin.Request, check => check.DomainPrefix),
        ["context.httpMethod"] = (Origin.Request, check => check.Request.Method),
        ["context.path"] = (Origin.Request, check => check.Stage?.Prefix + check.Path.Decoded),
        ["context.protocol"] = (Origin.Request, _ => EventParts.Protocol),
        ["context.requestId"] = (Origin.Request, check => check.RequestId),
        ["context.extendedRequestId"] = (Origin.Request, check => check.RequestId),
        ["context.requestTime"] = (Origin.Request, check => EventParts.Time(check.Now)),
        ["context.requestTimeEpoch"] = (Origin.Request, check => check.Now.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture)),
        ["context.resourcePath"] = (Origin.Request, check => check.Route?.Key.Path),
        ["context.routeKey"] = (Origin.Request, check => check.Route?.Key.Text),
        ["context.stage"] = (Origin.Stage, check => check.Stage?.Name),
        ["context.identity.sourceIp"] = (Origin.Request, check => check.SourceIp),
        ["context.identity.userAgent"] = (Origin.Request, check => check.UserAgent),
        ["context.identity.clientCert.clientCertPem"] = (Origin.Request, check => check.ClientCertificate?.Pem),
        ["context.identity.clientCert.subjectDN"] = (Origin.Request, check => check.ClientCertificate?.SubjectDN),
        ["context.identity.clientCert.issuerDN"] = (Origin.Request, check => check.ClientCertificate?.IssuerDN),
        ["context.identity.clientCert.serialNumber"] = (Origin.Request, check => check.ClientCertificate?.SerialNumber),
        ["context.identity.clientCert.validity.notBefore"] = (Origin.Request, check => check.ClientCertificate?.NotBefore),
        ["context.identity.clientCert.validity.notAfter"] = (Origin.Request, check => check.ClientCertificate?.NotAfter),
        ["context.identity.accessKey"] = (Origin.Signer, check => (check.Identity as SignerIdentity)?.AccessKeyId),
        ["context.identity.accountId"] = (Origin.Signer, check => (check.Identity as SignerIdentity)?.AccountId),
        ["context.identity.caller"] = (Origin.Signer, check => (check.Identity as SignerIdentity)?.AccessKeyId),
        ["context.identity.user"] = (Origin.Signer, check => (check.Identity as SignerIdentity)?.AccessKeyId),
        ["context.identity.userArn"] = (Origin.Signer, check => check.Identity?.Arn),
        ["context.authorizer.principalId"] = (Origin.AnyAuthorizer, check => check.Identity?.Principal),
        ["context.authorizer"] = (Origin.AnyAuthorizer, check => check.ApiType.AuthorizerContext(check)),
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
        Member(name, Origin.Claim, name.StartsWith('[') ? name : "." + name, check => check.Identity?.Claims ?? default);

    private static Variable? OfRequest(string name, string text)
    {
        if (After(name, "request.header.") is { } header && HeaderNames.IsValid(header))
        {
            var lowerCase = header.ToLowerInvariant();
            return new Variable(text, Origin.Header, check => check.Request.Header(lowerCase)) { Name = header, HeaderName = lowerCase };
        }

        if (After(name, "request.querystring.") is { } query)
        {
            return new Variable(text, Origin.Query, check => check.Query.Contains(query) ? string.Join(',', check.Query[query]) : null)
            {
                Name = query,
            };
        }

        if (After(name, "request.path.") is { } parameter)
        {
            return new Variable(text, Origin.PathParameter, check => PathParameter(check, parameter)) { Name = parameter };
        }

        return After(name, "stageVariables.") is { } variable
            ? new Variable(text, Origin.Stage, check => check.Stage?.Variables.GetValueOrDefault(variable))
            : null;
    }

    private static string? PathParameter(Check check, string name) =>
        check.Route?.Key.Variable(name) is { } found ? check.Path.Value(found) : null;

    private static Variable? OfAuthorizer(string name, string text)
    {
        if (PathAfter(name, "context.authorizer") is not { } rest)
        {
            return null;
        }

        if ((PathAfter(rest, ".claims") ?? PathAfter(rest, ".jwt.claims")) is { } claim)
        {
            return Member(text, Origin.Token, claim, check => (check.Identity as TokenIdentity)?.Claims ?? default);
        }

        return PathAfter(rest, ".userInfo") is { } attribute
            ? Member(text, Origin.UserInfo, attribute, check => check.UserInfo)
            : Member(
                text, Origin.Function, PathAfter(rest, ".lambda") ?? rest,
                check => (check.Identity as FunctionIdentity)?.Claims ?? default);
    }

    private static Variable Member(string text, Origin origin, string path, Func<Check, Value> root)
    {
        var parsed = ClaimPath.Parse(path);
        return new Variable(text, origin, check => parsed.In(root(check))) { IsSpacedList = parsed.IsScope };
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
