using System.Text;
using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Requests;
using Microsoft.Extensions.Primitives;

namespace ExtAuthz.StandIn;

/// <summary>Applies the header edits of an allow, in Envoy's order: sets, then removals.</summary>
internal static class AnswerEdits
{
    /// <exception cref="LocalReplyException">An edit is not valid.</exception>
    public static void ApplyToRequest(OkHttpResponse allow, ProxiedRequest request)
    {
        foreach (var option in allow.Headers)
        {
            if (option.Append == true)
            {
                throw new LocalReplyException(500, "the service appended to a request header, which the stand-in does not do");
            }

            var (name, value) = Read(option);
            Set(request, name, value);
        }

        foreach (var name in allow.HeadersToRemove)
        {
            request.Headers.Remove(name.ToLowerInvariant());
        }
    }

    /// <summary>Checks the edits now, and returns the step that applies them once there is a response.</summary>
    /// <exception cref="LocalReplyException">An edit is not valid.</exception>
    public static Action<IHeaderDictionary> ForResponse(OkHttpResponse allow)
    {
        var edits = allow.ResponseHeadersToAdd.Select(option => (Header: Read(option), Appends: option.Append == true)).ToList();
        return headers =>
        {
            foreach (var ((name, value), appends) in edits)
            {
                var values = appends ? StringValues.Concat(headers[name], value) : new StringValues(value);

                // Envoy keeps `vary` on one line.
                headers[name] = name == "vary" ? values.ToString() : values;
            }
        };
    }

    /// <summary>The name in lower case, and the value as its UTF-8 bytes.</summary>
    /// <exception cref="LocalReplyException">The header cannot be sent.</exception>
    public static (string Name, string Value) Read(HeaderValueOption option)
    {
        var name = option.Header.Key.ToLowerInvariant();
        var isValidName = name == ":path" || HeaderNames.IsValid(name);
        if (!isValidName || option.Header.Value.AsSpan().ContainsAny('\r', '\n', '\0'))
        {
            throw new LocalReplyException(500, "the service answered with a header that is not valid");
        }

        return (name, Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(option.Header.Value)));
    }

    private static void Set(ProxiedRequest request, string name, string value)
    {
        if (name == "host")
        {
            request.Host = value;
        }
        else if (name != ":path")
        {
            request.Headers.Set(name, value);
        }
        else if (value.StartsWith('/') && !value.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            request.Target = value;
        }
        else
        {
            throw new LocalReplyException(500, "the service answered with a path that is not valid");
        }
    }
}
