using System.Text.Json;

namespace ExtAuthz.Core.Authorizers;

/// <summary>What a test case supplies in place of tokens, signatures and calls to other services.</summary>
/// <param name="Claims">Simulates a correctly signed token.</param>
/// <param name="UserInfo">Stands for the answer of the userInfo endpoint.</param>
/// <param name="Answer">Stands for the function's answer.</param>
/// <param name="Principal">Simulates a valid signature by this principal.</param>
internal sealed record CaseCredentials(JsonElement? Claims, JsonElement? UserInfo, JsonElement? Answer, string? Principal);
