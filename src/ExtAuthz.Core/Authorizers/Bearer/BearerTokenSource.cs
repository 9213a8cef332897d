using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>The <c>identitySource</c> of an authorizer that takes a bearer token.</summary>
internal sealed class BearerTokenSource(Variable variable)
{
    private const int MaxTokenBytes = 32_768;

    private static readonly Denial TooLarge = new(Reason.MalformedToken, $"the token is larger than {MaxTokenBytes} bytes");

    public Variable Variable => variable;

    public static Denial? CheckSize(BearerToken token) => token.Bytes.Length > MaxTokenBytes ? TooLarge : null;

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
                "a token comes from exactly one header, query parameter or cookie",
                "write `$request.header.N`, `$request.querystring.N` or `$request.cookie.N`");
        }

        return new BearerTokenSource(sources.FirstOrDefault(IdentitySources.Authorization));
    }

    /// <summary>The denial for a value that is not a token. It names the client's mistake, if that is a usual one.</summary>
    /// <param name="token">The rejected value.</param>
    /// <param name="problem">Used otherwise. The rest of a sentence that starts with "the token".</param>
    public static Denial Malformed(BearerToken token, string problem)
    {
        var mistake = TokenMistakes.Describe(Encoding.Latin1.GetString(token.Bytes.Span));
        return new Denial(Reason.MalformedToken, $"the token {mistake ?? problem}");
    }

    /// <summary>Accepts the bare token, or <c>Bearer</c> in any case followed by the token.</summary>
    public Denial? FindToken(CheckContext context, out BearerToken token)
    {
        token = default;
        if (ReadValue(context) is not { } value)
        {
            return IdentitySources.Missing(variable);
        }

        if (IdentitySources.HasDuplicateName(variable, context))
        {
            return IdentitySources.Repeated(variable);
        }

        if (variable.HeaderName == IdentitySources.SubprotocolHeader)
        {
            return FindAmongSubprotocols(context, out token);
        }

        token = RemoveScheme(value);
        return token.Bytes.Span.Contains((byte)',') ? DenyComma(token) : null;
    }

    private static BearerToken RemoveScheme(ReadOnlyMemory<byte> value)
    {
        const string Scheme = "Bearer";
        value = value.Trim((byte)' ');
        var space = value.Span.IndexOf((byte)' ');
        var firstWord = space < 0 ? value.Span : value.Span[..space];
        return new BearerToken(Ascii.EqualsIgnoreCase(firstWord, Scheme) ? value[Scheme.Length..].TrimStart((byte)' ') : value);
    }

    private ReadOnlyMemory<byte>? ReadValue(CheckContext context)
    {
        // The usual case copies nothing.
        if (variable.Origin == VariableOrigin.Header && context.Request.Headers.Find(variable.HeaderName, out var line) == 1)
        {
            return line.Bytes;
        }

        if (variable.Read(context).Text is not { } text)
        {
            return null;
        }

        // Most frameworks percent-encode a cookie's value. A query parameter is already decoded.
        return Encoding.UTF8.GetBytes(variable.Origin == VariableOrigin.Cookie ? Uri.UnescapeDataString(text) : text);
    }

    // No token has a comma, and Envoy may join duplicate headers with one.
    private Denial DenyComma(BearerToken token)
    {
        if (TokenMistakes.HasOwnCommas(Encoding.Latin1.GetString(token.Bytes.Span)))
        {
            return Malformed(token, "contains a comma");
        }

        return IdentitySources.Repeated(variable);
    }

    private Denial? FindAmongSubprotocols(CheckContext context, out BearerToken token)
    {
        token = default;
        var entries = context.Request.Headers[variable.HeaderName]!.Split(',', StringSplitOptions.TrimEntries);
        if (entries.Length > SubprotocolTokens.MaxEntries)
        {
            return new Denial(Reason.MalformedToken, $"the request offers more than {SubprotocolTokens.MaxEntries} subprotocols");
        }

        var tokens = SubprotocolTokens.Find(entries);
        if (tokens.Count == 0)
        {
            return new Denial(Reason.MissingIdentity, "none of the request's subprotocols is a token; send `bearer, TOKEN`");
        }

        if (tokens.Count > 1)
        {
            return new Denial(Reason.RepeatedIdentity, "more than one of the request's subprotocols may be a token");
        }

        token = RemoveScheme(Encoding.UTF8.GetBytes(tokens[0]));
        return null;
    }
}
