using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Cases;

/// <summary>One case of <c>extauthz test</c>: a request, what the outside would say of it, and what must come of it.</summary>
internal sealed record TestCase(string Name, Position Position, Request Request, Expectation Expected)
{
    /// <summary>Stands for a token with a good signature.</summary>
    public required JsonElement? Claims { get; init; }

    public required JsonElement? UserInfo { get; init; }

    /// <summary>Stands for the function's answer.</summary>
    public required JsonElement? Answer { get; init; }

    /// <summary>Stands for a good signature by this principal.</summary>
    public required string? Principal { get; init; }
}
