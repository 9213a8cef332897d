using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using Envoy.Type.V3;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Responses;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static Envoy.Config.Core.V3.HeaderValueOption.Types;

namespace ExtAuthz.Checks;

/// <summary>The one place that makes a response. An empty one would allow, so only a <see cref="Forward"/> gets status 0.</summary>
internal static class CheckResponseWriter
{
    // The numbers of any protobuf map's entry, and of a wrapper's value.
    private const int Key = 1;
    private const int MapValue = 2;
    private const int Wrapped = 1;

    public static void Write(ref WireWriter wire, Decision decision)
    {
        var status = wire.Begin(CheckResponse.StatusFieldNumber);
        wire.Number(Google.Rpc.Status.CodeFieldNumber, (int)Code(decision.Outcome));
        wire.End(status);
        if (decision.Outcome is Forward forward)
        {
            WriteAllow(ref wire, forward);
        }
        else if (decision.Outcome is Reply reply)
        {
            WriteDenial(ref wire, reply);
        }

        WriteMetadata(ref wire, decision);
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

    private static void WriteAllow(ref WireWriter wire, Forward forward)
    {
        var ok = wire.Begin(CheckResponse.OkResponseFieldNumber);
        foreach (var header in forward.Set)
        {
            WriteHeader(ref wire, OkHttpResponse.HeadersFieldNumber, header);
        }

        if (forward.Target is { } target)
        {
            WriteHeader(ref wire, OkHttpResponse.HeadersFieldNumber, new Header(":path", target));
        }

        foreach (var name in forward.Remove)
        {
            wire.Text(OkHttpResponse.HeadersToRemoveFieldNumber, name);
        }

        for (var i = 0; i < forward.ResponseHeaders.Count; i++)
        {
            var header = forward.ResponseHeaders[i];
            WriteHeader(ref wire, OkHttpResponse.ResponseHeadersToAddFieldNumber, header, header.Appends);
        }

        wire.End(ok);
    }

    private static void WriteDenial(ref WireWriter wire, Reply reply)
    {
        var denied = wire.Begin(CheckResponse.DeniedResponseFieldNumber);
        var status = wire.Begin(DeniedHttpResponse.StatusFieldNumber);
        wire.Number(HttpStatus.CodeFieldNumber, reply.Status);
        wire.End(status);
        foreach (var header in reply.Headers)
        {
            // Here Envoy would lose a header that appends.
            WriteHeader(ref wire, DeniedHttpResponse.HeadersFieldNumber, header, appends: false);
        }

        wire.Text(DeniedHttpResponse.BodyFieldNumber, reply.Body);
        wire.End(denied);
    }

    // Which of append and append_action counts depends on Envoy's version, and the default of each would keep a forged value.
    private static void WriteHeader(ref WireWriter wire, int field, Header header, bool appends = false)
    {
        var option = wire.Begin(field);
        var value = wire.Begin(HeaderValueOption.HeaderFieldNumber);
        wire.Text(HeaderValue.KeyFieldNumber, header.Name);
        wire.Text(HeaderValue.ValueFieldNumber, header.Value);
        wire.End(value);
        var append = wire.Begin(HeaderValueOption.AppendFieldNumber);
        wire.Number(Wrapped, appends ? 1 : 0);
        wire.End(append);
        var action = appends ? HeaderAppendAction.AppendIfExistsOrAdd : HeaderAppendAction.OverwriteIfExistsOrAdd;
        wire.Number(HeaderValueOption.AppendActionFieldNumber, (int)action);
        wire.End(option);
    }

    private static void WriteMetadata(ref WireWriter wire, Decision decision)
    {
        var metadata = wire.Begin(CheckResponse.DynamicMetadataFieldNumber);
        WriteField(ref wire, "route", decision.Route);
        WriteField(ref wire, "stage", decision.Stage);
        WriteField(ref wire, "reason", decision.Reason.Name);
        WriteField(ref wire, "principal", decision.Principal);

        // Without this, Envoy falls through to its last route.
        WriteField(ref wire, "integration", decision.Route == RouteKey.Default.Text ? null : decision.Integration);
        WriteField(ref wire, "shadow", null, decision.IsShadowed);
        wire.End(metadata);
    }

    /// <summary>A text, or <c>true</c>, or nothing.</summary>
    private static void WriteField(ref WireWriter wire, string name, string? text, bool flag = false)
    {
        if (text is null && !flag)
        {
            return;
        }

        var entry = wire.Begin(Struct.FieldsFieldNumber);
        wire.Text(Key, name);
        var value = wire.Begin(MapValue);
        if (text is null)
        {
            wire.Number(Value.BoolValueFieldNumber, 1);
        }
        else
        {
            wire.Text(Value.StringValueFieldNumber, text);
        }

        wire.End(value);
        wire.End(entry);
    }
}
