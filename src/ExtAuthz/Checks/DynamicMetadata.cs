using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Responses;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.Checks;

/// <summary>
/// The dynamic metadata of an answer. Encoded structs that are joined are one struct with all their fields, so the fields that do not
/// depend on the caller are encoded once.
/// </summary>
internal static class DynamicMetadata
{
    private const int MaxCacheBytes = 8_000_000;

    private static readonly BoundedCache<SharedFields, byte[]> EncodedFields = new(MaxCacheBytes);

    public static ByteString Encode(Decision decision)
    {
        var shared = FindOrEncode(SharedFieldsOf(decision));
        if (decision.Principal is not { } principal)
        {
            return UnsafeByteOperations.UnsafeWrap(shared);
        }

        var field = Field("principal", Value.ForString(principal));
        var joined = new byte[shared.Length + field.CalculateSize()];
        shared.CopyTo(joined, 0);
        field.WriteTo(joined.AsSpan(shared.Length));
        return UnsafeByteOperations.UnsafeWrap(joined);
    }

    public static Struct ReadMetadata(this CheckResponse response) => Struct.Parser.ParseFrom(response.DynamicMetadata);

    private static SharedFields SharedFieldsOf(Decision decision)
    {
        // Without an integration, a static Envoy config falls through to its last route, which is `$default`.
        // A function's allow always names it, so that an Envoy config without the bridge answers 503 instead.
        var namesIntegration = decision.Route != RouteKey.Default.Text || decision.BackendId == LambdaIntegration.BridgeBackendId;
        var integration = namesIntegration ? decision.Integration : null;

        // A live Envoy config routes on this, on `$default` too.
        var backend = decision.Outcome is Forward ? decision.BackendId : null;
        return new SharedFields(decision.Route, decision.Stage, decision.Reason, integration, backend, decision.IsShadowed);
    }

    private static byte[] FindOrEncode(SharedFields fields)
    {
        if (!EncodedFields.TryGet(fields, out var encoded))
        {
            encoded = Encode(fields);
            EncodedFields.Add(fields, encoded, encoded.Length);
        }

        return encoded;
    }

    private static byte[] Encode(SharedFields fields)
    {
        using var output = new MemoryStream();
        WriteIfPresent(output, "route", fields.Route);
        WriteIfPresent(output, "stage", fields.Stage);
        WriteIfPresent(output, "reason", fields.Reason.Name);
        WriteIfPresent(output, "integration", fields.Integration);
        WriteIfPresent(output, "backend", fields.Backend);
        if (fields.IsShadowed)
        {
            output.Write(Field("shadow", Value.ForBool(true)).ToByteArray());
        }

        return output.ToArray();
    }

    private static void WriteIfPresent(MemoryStream output, string name, string? text)
    {
        if (text is not null)
        {
            output.Write(Field(name, Value.ForString(text)).ToByteArray());
        }
    }

    private static MetadataField Field(string name, Value value) => new() { Entry = new() { Key = name, Value = value } };

    /// <summary>All that is encoded once. It is the cache's whole key, and no client can choose its texts.</summary>
    private readonly record struct SharedFields(
        string? Route, string? Stage, Reason Reason, string? Integration, string? Backend, bool IsShadowed)
    {
        // The other members follow from these, so hashing them would only cost time.
        public override int GetHashCode() => HashCode.Combine(Route?.GetHashCode(), Stage?.GetHashCode(), (int)Reason);
    }
}
