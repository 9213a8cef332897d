using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>The <c>identitySource</c> of an authorizer that takes a bearer token.</summary>
internal sealed class BearerTokenSource(Variable variable)
{
    public Variable Variable => variable;

    /// <param name="setting">Null for the default, the Authorization header.</param>
    public static BearerTokenSource Read(Setting? setting)
    {
        if (setting is null)
        {
            return new BearerTokenSource(IdentitySources.Authorization);
        }

        var sources = IdentitySources.Read(setting);
        var isEmptyList = setting.Node is SequenceNode { Items.Count: 0 };
        if (isEmptyList || sources.Length > 1 || !Array.TrueForAll(sources, source => source.MayBeSecret))
        {
            setting.Error(
                "a token comes from exactly one header or query parameter", "write `$request.header.N` or `$request.querystring.N`");
        }

        return new BearerTokenSource(sources.FirstOrDefault(IdentitySources.Authorization));
    }

    /// <summary>Accepts the bare token, or <c>Bearer</c> in any case followed by the token.</summary>
    public Denial? FindToken(CheckContext context, out BearerToken token)
    {
        token = default;
        var count = FindValue(context, out var value);
        if (count == 0)
        {
            return IdentitySources.Missing(variable);
        }

        // Envoy may join duplicate headers with a comma.
        if (count > 1 || value.Bytes.Span.Contains((byte)','))
        {
            return IdentitySources.Repeated(variable);
        }

        token = new BearerToken(RemoveScheme(value.Bytes.Trim((byte)' ')));
        return null;
    }

    private static ReadOnlyMemory<byte> RemoveScheme(ReadOnlyMemory<byte> value)
    {
        var scheme = "Bearer "u8;
        var hasScheme = value.Length >= scheme.Length && Ascii.EqualsIgnoreCase(value.Span[..scheme.Length], scheme);
        return hasScheme ? value[scheme.Length..].TrimStart((byte)' ') : value;
    }

    /// <summary>Returns how many values the request has.</summary>
    private int FindValue(CheckContext context, out HeaderLine first)
    {
        if (variable.Origin == VariableOrigin.Header)
        {
            return context.Request.Headers.Find(variable.HeaderName, out first);
        }

        var values = context.Query[variable.Name].ToList();
        first = new HeaderLine(variable.Name, values.FirstOrDefault(""));
        return values.Count;
    }
}
