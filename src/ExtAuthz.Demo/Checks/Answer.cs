using Envoy.Service.Auth.V3;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.Demo.Checks;

/// <summary>What Envoy forwards. A null integration is Envoy's last route, <c>$default</c>.</summary>
internal sealed record BackendRequest(string? Integration, string Target, HeaderList Headers);

/// <summary>The service's answer, read as Envoy reads it. A test holds this model against a recording of a real Envoy.</summary>
internal sealed class Answer(CheckRequest check, CheckResponse response)
{
    public CheckResponse Response => response;

    public bool Allowed => Status == 200 && response.Status is null or { Code: 0 };

    /// <summary>What the client gets, with 200 for a request that goes on to the backend.</summary>
    public int Status => response switch
    {
        _ when HasInvalidEdit => 500,
        { Status: null or { Code: 0 } } => 200,
        { DeniedResponse.Status.Code: > 0 and var code } => code,
        _ => 403,
    };

    public string? Reason => Metadata.GetValueOrDefault("reason");

    public string? Route => Metadata.GetValueOrDefault("route");

    public (int Status, string? Reason) Outcome => (Status, Reason);

    public IReadOnlyDictionary<string, string> Metadata { get; } = response.DynamicMetadata?.Fields.ToDictionary(
        field => field.Key,
        field => field.Value.KindCase == Value.KindOneofCase.StringValue ? field.Value.StringValue : field.Value.ToString()) ?? [];

    public string Body => response.DeniedResponse?.Body ?? "";

    /// <summary>For the client: a refusal's headers, or those added to the backend's reply.</summary>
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

            // Envoy removes after it sets, and chooses its route again only after an edit.
            var edits = response.OkResponse ?? new OkHttpResponse();
            var headers = HeaderList.Of(check).Apply(edits.Headers).Remove(edits.HeadersToRemove);
            var routedAgain = edits.Headers.Count + edits.HeadersToRemove.Count > 0;
            return new BackendRequest(
                routedAgain ? Metadata.GetValueOrDefault("integration") : null,
                headers[":path"] ?? "",
                new HeaderList(headers.Where(header => !header.Name.StartsWith(':'))));
        }
    }

    private bool HasInvalidEdit => (response.DeniedResponse?.Headers ?? [])
        .Concat(response.OkResponse?.Headers ?? [])
        .Concat(response.OkResponse?.ResponseHeadersToAdd ?? [])
        .Any(edit => (edit.Header.Key + edit.Header.Value).AsSpan().ContainsAny('\r', '\n', '\0'));

    public override string ToString() => $"{Status} {Reason}";
}
