using System.Buffers;
using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Envoy.Service.Auth.V3;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>The credentials and query strings that one service was given, and must never show.</summary>
internal sealed partial class Secrets
{
    // A short value or a plain word, such as the token "unauthorized", would be found in any log by chance.
    private const int Shortest = 8;

    // Long secrets are searched for by their two ends, which also finds one that was cut short.
    private const int Longest = 64;

    private readonly ConcurrentDictionary<string, bool> _values = new();

    public int Count => _values.Count;

    /// <summary>For a secret that no check carries under a telling name, such as one in the config.</summary>
    public void Add(string secret)
    {
        if (secret.Length > Longest)
        {
            Add(secret[..Longest]);
            Add(secret[^Longest..]);
        }
        else if (secret.Length >= Shortest && !secret.All(letter => letter is '_' or ' ' or (>= 'a' and <= 'z')))
        {
            _values[secret] = true;
        }
    }

    public void Remember(CheckRequest check)
    {
        foreach (var (_, value) in HeaderList.Of(check).Where(header => CredentialName().IsMatch(header.Name)))
        {
            AddCredential(value);
        }

        if (check.Attributes?.Request?.Http?.Path.ToStringUtf8().Split('?', 2) is [_, var query])
        {
            Add(query);
            foreach (var parameter in query.Split('&').Select(text => text.Split('=', 2)))
            {
                if (parameter is [var name, var value] && CredentialName().IsMatch(name))
                {
                    AddCredential(value);
                    AddCredential(Uri.UnescapeDataString(value));
                }
            }
        }
    }

    /// <summary>The surroundings of the first secret in each text that holds one.</summary>
    public IEnumerable<string> FindIn(IEnumerable<string> texts)
    {
        var search = SearchValues.Create([.. _values.Keys], StringComparison.Ordinal);
        return
            from text in texts
            let at = text.AsSpan().IndexOfAny(search)
            where at >= 0
            select text[Math.Max(0, at - 120)..Math.Min(text.Length, at + 80)];
    }

    [GeneratedRegex(
        "^(?!:|x.auth.(route|principal|scopes)|x-envoy).*(auth|token|api-?key|secret|signature|cookie|session)", RegexOptions.IgnoreCase)]
    private static partial Regex CredentialName();

    [GeneratedRegex(@"(?<=Bearer |Basic |Signature=)[^\s,]+|(?<=\.)[\w-]{20,}", RegexOptions.IgnoreCase)]
    private static partial Regex CredentialPart();

    private void AddCredential(string value)
    {
        Add(value);
        foreach (var part in CredentialPart().Matches(value).Select(match => match.Value))
        {
            Add(part);
            part.Split('.').Where(segment => segment.Length >= 20).ToList().ForEach(Add);
        }
    }
}
