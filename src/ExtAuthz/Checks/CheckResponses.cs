using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using Envoy.Type.V3;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Routing;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace ExtAuthz.Checks;

/// <summary>The one place that builds a response. An empty one would allow, so only a <see cref="Forward"/> gets status 0.</summary>
internal static class CheckResponses
{
    public static CheckResponse For(Decision decision)
    {
        var response = new CheckResponse { Status = new() { Code = (int)Code(decision.Outcome) }, DynamicMetadata = Metadata(decision) };
        if (decision.Outcome is Forward forward)
        {
            var ok = response.OkResponse = new OkHttpResponse { HeadersToRemove = { forward.Remove } };
            ok.Headers.AddRange(forward.Set.Select(header => Option(header)));
            ok.ResponseHeadersToAdd.AddRange(forward.ResponseHeaders.Select(header => Option(header, header.Appends)));
            if (forward.Target is { } target)
            {
                ok.Headers.Add(Option(new Header(":path", target)));
            }
        }
        else if (decision.Outcome is Reply reply)
        {
            // Here Envoy would lose a header that appends.
            response.DeniedResponse = new DeniedHttpResponse { Status = new HttpStatus { Code = reply.Status }, Body = reply.Body };
            response.DeniedResponse.Headers.AddRange(reply.Headers.Select(header => Option(header)));
        }

        return response;
    }

    private static StatusCode Code(Outcome outcome) => outcome switch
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

    private static HeaderValueOption Option(Header header, bool appends = false) => new()
    {
        Header = new HeaderValue { Key = header.Name, Value = header.Value },
        Append = appends,
        AppendAction = appends
            ? HeaderValueOption.Types.HeaderAppendAction.AppendIfExistsOrAdd
            : HeaderValueOption.Types.HeaderAppendAction.OverwriteIfExistsOrAdd,
    };

    private static Struct Metadata(Decision decision)
    {
        var (check, metadata) = (decision.Check, new Struct());
        Add("route", check.Route?.Key.Text);
        Add("stage", check.Stage?.Name);
        Add("reason", decision.Reason.Name);
        Add("principal", check.Identity?.Principal);

        // Without this, Envoy falls through to its last route.
        Add("integration", check.Route?.Key == RouteKey.Default ? null : check.Route?.Integration?.Name);
        if (decision.IsShadowed)
        {
            metadata.Fields["shadow"] = Value.ForBool(true);
        }

        return metadata;

        void Add(string name, string? value)
        {
            if (value is not null)
            {
                metadata.Fields[name] = Value.ForString(value);
            }
        }
    }
}
