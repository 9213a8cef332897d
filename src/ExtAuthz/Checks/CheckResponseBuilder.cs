using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using Envoy.Type.V3;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using Grpc.Core;
using static Envoy.Config.Core.V3.HeaderValueOption.Types;

namespace ExtAuthz.Checks;

/// <summary>Builds every response. Envoy treats an empty one as an allow, so only a <see cref="Forward"/> gets status 0.</summary>
internal static class CheckResponseBuilder
{
    public static CheckResponse Build(Decision decision)
    {
        var response = new CheckResponse
        {
            Status = new Google.Rpc.Status { Code = (int)StatusCodeOf(decision.Outcome) },
            DynamicMetadata = DynamicMetadata.Encode(decision),
        };
        if (decision.Outcome is Forward forward)
        {
            response.OkResponse = BuildAllow(forward);
        }
        else if (decision.Outcome is Reply reply)
        {
            response.DeniedResponse = BuildDenial(reply);
        }

        return response;
    }

    /// <summary>Envoy applies headers in order and then removes, so the ticket comes last and is not among the removals.</summary>
    public static void SetTicket(OkHttpResponse allow, string ticket)
    {
        allow.HeadersToRemove.Remove(HeaderNames.Invocation);
        allow.Headers.Add(BuildHeader(new Header(HeaderNames.Invocation, ticket), appends: false));
    }

    private static StatusCode StatusCodeOf(Outcome outcome) => outcome switch
    {
        Forward => StatusCode.OK,
        Reply { Status: 400 or 414 } => StatusCode.InvalidArgument,
        Reply { Status: 401 } => StatusCode.Unauthenticated,
        Reply { Status: 404 } => StatusCode.NotFound,
        Reply { Status: 429 } => StatusCode.ResourceExhausted,
        Reply { Status: 500 } => StatusCode.Internal,
        Reply { Status: 503 } => StatusCode.Unavailable,
        _ => StatusCode.PermissionDenied,
    };

    private static OkHttpResponse BuildAllow(Forward forward)
    {
        var allow = new OkHttpResponse();
        foreach (var header in forward.Set)
        {
            allow.Headers.Add(BuildHeader(header, appends: false));
        }

        if (forward.Target is { } target)
        {
            allow.Headers.Add(BuildHeader(new Header(":path", target), appends: false));
        }

        foreach (var name in forward.Remove)
        {
            allow.HeadersToRemove.Add(name);
        }

        foreach (var header in forward.ResponseHeaders)
        {
            allow.ResponseHeadersToAdd.Add(BuildHeader(header, header.Appends));
        }

        return allow;
    }

    private static DeniedHttpResponse BuildDenial(Reply reply)
    {
        var denial = new DeniedHttpResponse { Status = new HttpStatus { Code = reply.Status }, Body = reply.Body };
        foreach (var header in reply.Headers)
        {
            // In a denial, Envoy drops any header that is marked to append.
            denial.Headers.Add(BuildHeader(header, appends: false));
        }

        return denial;
    }

    // Envoy reads either append or append_action, depending on its version. Their defaults could keep a forged value, so both are set.
    private static HeaderValueOption BuildHeader(Header header, bool appends) => new()
    {
        Header = new HeaderValue { Key = header.Name, Value = header.Value },
        Append = appends,
        AppendAction = appends ? HeaderAppendAction.AppendIfExistsOrAdd : HeaderAppendAction.OverwriteIfExistsOrAdd,
    };
}
