using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.Demo.Checks;

/// <summary>What Envoy forwards. A null integration is Envoy's last route, <c>$default</c>.</summary>
internal sealed record BackendRequest(string? Integration, string Target, HeaderList Headers);

/// <summary>The service's answer, read as Envoy reads it. A test compares this model with a recording of a real Envoy.</summary>
internal sealed class Answer(CheckRequest check, CheckResponse response)
{
    public CheckResponse Response => response;

    public bool Allowed => HasOkStatus && !HasInvalidEdit;

    /// <summary>What the client gets, with 200 for a request that goes on to the backend.</summary>
    public int Status
    {
        get
        {
            if (HasInvalidEdit)
            {
                return 500;
            }

            if (HasOkStatus)
            {
                return 200;
            }

            var denialStatus = response.DeniedResponse?.Status?.Code ?? 0;
            return denialStatus > 0 ? denialStatus : 403;
        }
    }

    public string? Reason => Metadata.GetValueOrDefault("reason");

    public string? Route => Metadata.GetValueOrDefault("route");

    public (int Status, string? Reason) Outcome => (Status, Reason);

    public IReadOnlyDictionary<string, string> Metadata { get; } =
        response.ReadMetadata().Fields.ToDictionary(field => field.Key, field => ToText(field.Value));

    public string Body => response.DeniedResponse?.Body ?? "";

    /// <summary>For the client: a denial's headers, or those added to the backend's reply.</summary>
    public HeaderList Headers =>
        new HeaderList([]).Apply(response.DeniedResponse?.Headers ?? response.OkResponse?.ResponseHeadersToAdd ?? []);

    public BackendRequest Backend
    {
        get
        {
            if (!Allowed)
            {
                throw new InvalidOperationException($"The request reaches no backend: {this}.");
            }

            // Envoy sets headers, then removes headers. It selects a route again only if there was an edit.
            var edits = response.OkResponse ?? new OkHttpResponse();
            var headers = HeaderList.Of(check).Apply(edits.Headers).Remove(edits.HeadersToRemove);
            var routedAgain = edits.Headers.Count + edits.HeadersToRemove.Count > 0;
            return new BackendRequest(
                routedAgain ? Metadata.GetValueOrDefault("integration") : null,
                headers[":path"] ?? "",
                new HeaderList(headers.Where(header => !header.Name.StartsWith(':'))));
        }
    }

    // To Envoy, a missing status is OK.
    private bool HasOkStatus => response.Status is null or { Code: 0 };

    private bool HasInvalidEdit => (response.DeniedResponse?.Headers ?? [])
        .Concat(response.OkResponse?.Headers ?? [])
        .Concat(response.OkResponse?.ResponseHeadersToAdd ?? [])
        .Any(edit => (edit.Header.Key + edit.Header.Value).AsSpan().ContainsAny('\r', '\n', '\0'));

    public override string ToString() => $"{Status} {Reason}";

    private static string ToText(Value value) => value.HasStringValue ? value.StringValue : value.ToString();
}
