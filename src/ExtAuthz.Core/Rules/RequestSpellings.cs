using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Rules;

/// <summary>A client can spell its host and its path in several ways that a backend serves alike.</summary>
internal static class RequestSpellings
{
    /// <summary>A variable that takes one segment is usually an id, so it keeps its case.</summary>
    public static bool IgnoresCase(Variable? variable, CheckContext context)
    {
        if (variable?.Origin == VariableOrigin.PathParameter)
        {
            return context.RouteKey?.Variable(variable.Name) is { IsGreedy: true };
        }

        return IsHost(variable) || IsPath(variable);
    }

    /// <summary>In lower case, and without a trailing slash.</summary>
    public static string Fold(string text) => text.ToLowerInvariant().TrimEnd('/');

    /// <summary>A host without its port and trailing dot, or a path without its trailing slash. Any other value stays as it is.</summary>
    public static string WithoutOptionalEnd(Variable? variable, string text)
    {
        if (IsHost(variable))
        {
            return SourceAddress.WithoutPort(text).TrimEnd('.').ToString();
        }

        return IsPath(variable) && text.Length > 1 ? text.TrimEnd('/') : text;
    }

    private static bool IsHost(Variable? variable) =>
        variable?.Text is "$context.domainName" or "$context.domainPrefix" || variable?.HeaderName is "host" or "x-forwarded-host";

    private static bool IsPath(Variable? variable) =>
        variable?.Text is "$request.path" or "$context.path" || variable?.Origin == VariableOrigin.PathParameter;
}
