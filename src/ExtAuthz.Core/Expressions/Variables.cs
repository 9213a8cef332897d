using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>Parses a variable's name. Identity sources, headers and rules all come here.</summary>
internal static class Variables
{
    /// <param name="name">Without its dollar sign.</param>
    /// <exception cref="SyntaxException">There is no such variable.</exception>
    public static Variable Parse(string name) =>
        ContextVariables.Find(name) ?? OfRequest(name) ?? OfAuthorizer(name) ?? throw Unknown(name);

    /// <summary>A rule's <c>claim</c>.</summary>
    public static Variable Claim(string name)
    {
        var path = name.StartsWith('[') ? name : "." + name;
        return Member(name, VariableOrigin.Claim, path, context => context.Identity?.Claims ?? default);
    }

    private static SyntaxException Unknown(string name)
    {
        var what = $"unknown variable {SafeText.Quote("$" + name)}";
        if (Spelling.Closest(name, ContextVariables.Names) is { } near)
        {
            return new SyntaxException(what, $"did you mean `${near}`?");
        }

        if (!name.Contains('.'))
        {
            return new SyntaxException(what, "write `${env:NAME}` for an environment variable, and `$$` for a dollar sign");
        }

        return new SyntaxException(
            what,
            "use $request.header.N, $request.querystring.N, $request.cookie.N, $request.path.N, $stageVariables.N or $context.N, "
            + "and `$$` for a dollar sign");
    }

    private static Variable? OfRequest(string name)
    {
        var text = "$" + name;
        if (NameAfter(name, "request.header.") is { } header && HeaderNames.IsValid(header))
        {
            var lowerCase = header.ToLowerInvariant();
            return new Variable(text, VariableOrigin.Header, context => context.Request.Header(lowerCase))
            {
                Name = header,
                HeaderName = lowerCase,
            };
        }

        if (NameAfter(name, "request.querystring.") is { } query)
        {
            return new Variable(text, VariableOrigin.Query, context => Joined(context.Query, query)) { Name = query };
        }

        // A cookie's name has the characters of a header's.
        if (NameAfter(name, "request.cookie.") is { } cookie && HeaderNames.IsValid(cookie))
        {
            return new Variable(text, VariableOrigin.Cookie, context => Joined(context.Cookies, cookie)) { Name = cookie };
        }

        if (NameAfter(name, "request.path.") is { } parameter)
        {
            return new Variable(text, VariableOrigin.PathParameter, context => PathParameter(context, parameter)) { Name = parameter };
        }

        if (NameAfter(name, "stageVariables.") is { } variable)
        {
            return new Variable(text, VariableOrigin.Stage, context => context.Stage?.Variables.GetValueOrDefault(variable))
            {
                Name = variable,
            };
        }

        return null;
    }

    private static string? Joined(ILookup<string, string> values, string name) =>
        values.Contains(name) ? string.Join(',', values[name]) : null;

    private static string? PathParameter(CheckContext context, string name) =>
        context.RouteKey?.Variable(name) is { } variable ? context.Path.Value(variable) : null;

    private static Variable? OfAuthorizer(string name)
    {
        if (PathAfter(name, "context.authorizer") is not { } path)
        {
            return null;
        }

        var text = "$" + name;
        if ((PathAfter(path, ".claims") ?? PathAfter(path, ".jwt.claims")) is { } claim)
        {
            return Member(text, VariableOrigin.Token, claim, context => context.Identity?.TokenClaims ?? default);
        }

        if (PathAfter(path, ".userInfo") is { } attribute)
        {
            return Member(text, VariableOrigin.UserInfo, attribute, context => context.UserInfo);
        }

        var member = PathAfter(path, ".lambda") ?? path;
        return Member(text, VariableOrigin.Function, member, context => context.Identity?.FunctionContext ?? default);
    }

    private static Variable Member(string text, VariableOrigin origin, string path, Func<CheckContext, Value> root)
    {
        var parsed = ClaimPath.Parse(path);
        return new Variable(text, origin, context => parsed.In(root(context))) { Name = parsed.LastName, IsSpacedList = parsed.IsScope };
    }

    // A name with a space is more likely text that runs on than a variable.
    private static string? NameAfter(string name, string prefix)
    {
        var hasName = name.Length > prefix.Length && name.StartsWith(prefix, StringComparison.Ordinal);
        return hasName && !name.Contains(' ') ? name[prefix.Length..] : null;
    }

    /// <summary>The claim path that follows the prefix, which may be empty. Only brackets can hold a space.</summary>
    private static string? PathAfter(string name, string prefix)
    {
        if (!name.StartsWith(prefix, StringComparison.Ordinal))
        {
            return null;
        }

        var path = name[prefix.Length..];
        var startsAsPath = path.Length == 0 || path[0] is '.' or '[';
        var hasStraySpace = path.Contains(' ') && !path.Contains('[');
        return startsAsPath && !hasStraySpace ? path : null;
    }
}
