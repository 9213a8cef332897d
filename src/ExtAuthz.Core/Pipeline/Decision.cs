using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Pipeline;

/// <summary>
/// The result of a check, as plain values. Only <see cref="Invocation"/> keeps anything of the request alive.
/// <paramref name="Status"/> and <paramref name="Reason"/> are the verdict, even where shadow mode forwards the request anyway.
/// </summary>
internal sealed record Decision(int Status, Reason Reason, string? Detail, Outcome Outcome)
{
    public required string Method { get; init; }

    /// <summary>As the client sent it, without its query.</summary>
    public required string Path { get; init; }

    public string? Stage { get; init; }

    /// <summary>The route's key. Null when no route was chosen.</summary>
    public string? Route { get; init; }

    /// <summary>The name of the route's authorizer. Null on an open route.</summary>
    public string? Authorizer { get; init; }

    public string? Principal { get; init; }

    /// <summary>The name of the route's integration, whether or not the request goes there.</summary>
    public string? Integration { get; init; }

    /// <summary>That integration's scheme, host and port.</summary>
    public string? IntegrationAddress { get; init; }

    /// <summary>That integration's name and address in one, on which a live Envoy config routes.</summary>
    public string? BackendId { get; init; }

    /// <summary>Empty when no route was chosen.</summary>
    public string BackendPath { get; init; } = "";

    /// <summary>Null when the authorizer asked no cache.</summary>
    public bool? CacheHit { get; init; }

    /// <summary>Set when the request is forwarded to a function backend, which it can reach only with a ticket for this.</summary>
    public Invocation? Invocation { get; init; }

    /// <summary>True if the request goes on to its integration, or gets its mock's answer.</summary>
    public bool ReachesIntegration => Outcome is Forward || (Outcome is DirectAnswer && Reason != Reason.Preflight);

    public bool IsDenial => Reason is not (Reason.Allowed or Reason.Preflight);

    public bool IsShadowed => IsDenial && ReachesIntegration;

    /// <summary>Those set for the backend, or those of the reply.</summary>
    public List<Header> Headers => Outcome is Forward forward ? forward.Set : ((Reply)Outcome).Headers;
}
