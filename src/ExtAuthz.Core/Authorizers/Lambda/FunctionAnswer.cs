using System.Text.Json;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The caller that a function named. With a policy, that policy still has to allow each request.</summary>
internal sealed class FunctionIdentity(string? principal) : Identity(principal)
{
    public string? UsageIdentifierKey { get; init; }
}

/// <summary>What came of one call: a caller, or a refusal.</summary>
internal sealed record FunctionAnswer(FunctionIdentity? Identity, Refusal? Refusal)
{
    /// <summary>Its label in metrics and spans.</summary>
    public string Result => Identity is not null ? Identity.Policy is null ? "allowed" : "policy"
        : Refusal?.Reason == Reason.AuthorizerDenied ? "denied"
        : Refusal?.Reason == Reason.AuthorizerUnauthorized ? "unauthorized"
        : "failed";

    public bool MayBeCached => Identity is not null || Refusal?.Reason == Reason.AuthorizerDenied;

    public static FunctionAnswer Failure(string why) => new(null, new Refusal(Reason.AuthorizerFailed, $"the function failed: {why}"));

    /// <summary>Details quote no message of the function's, since that may hold the token.</summary>
    public static FunctionAnswer Read(JsonElement json, bool isError, FunctionProtocol protocol, bool simpleResponses)
    {
        // Lambda's emulator marks an error in no other way than by this member.
        if (isError || json.TryGetProperty("errorMessage", out _))
        {
            var type = json.String("errorType") is { } name && IsTypeName(name) ? name : "an error";
            return json.String("errorMessage") == "Unauthorized"
                ? new FunctionAnswer(null, new Refusal(Reason.AuthorizerUnauthorized, "the function said Unauthorized"))
                : Failure($"it raised {type}; its own log has the message");
        }

        try
        {
            var answer = new Value(json);
            return simpleResponses && protocol.MayBeSimple ? ReadSimple(answer, protocol) : ReadPolicy(answer, protocol);
        }
        catch (Exception error) when (error is FormatException or PolicyException)
        {
            return Failure(error is PolicyException ? $"its policy cannot be evaluated: {error.Message}" : error.Message);
        }
    }

    private static bool IsTypeName(string name) => name.Length <= 60 && name.All(each => char.IsAsciiLetter(each) || each is '.' or '_');

    private static FunctionAnswer ReadSimple(Value answer, FunctionProtocol protocol) => answer["isAuthorized"].Scalar switch
    {
        "true" => Naming(answer, protocol, policy: null),
        "false" => new FunctionAnswer(null, new Refusal(Reason.AuthorizerDenied, "the function answered `isAuthorized: false`")),
        _ => Failure(answer["policyDocument"].IsMissing
            ? "its answer has no `isAuthorized` of true or false"
            : "it answered with a policy, but `simpleResponses` is true"),
    };

    private static FunctionAnswer ReadPolicy(Value answer, FunctionProtocol protocol)
    {
        // Some functions serve both modes at once, but one that says no is never overruled by its policy.
        if (!answer["isAuthorized"].IsMissing && (answer["policyDocument"].IsMissing || answer["isAuthorized"].Scalar != "true"))
        {
            var hint = protocol.MayBeSimple ? "; set `simpleResponses: true`" : "";
            return Failure($"it answered with `isAuthorized`, but a policy is expected{hint}");
        }

        if (answer["policyDocument"].Json is not { ValueKind: JsonValueKind.Object } policy)
        {
            return Failure("its answer has no `policyDocument` object");
        }

        return protocol.NeedsPrincipal && Principal(answer) is null
            ? Failure("its answer has no `principalId`")
            : Naming(answer, protocol, PolicyDocument.ParseIdentity(policy));
    }

    private static FunctionAnswer Naming(Value answer, FunctionProtocol protocol, PolicyDocument? policy) => new(
        new FunctionIdentity(Principal(answer))
        {
            Policy = policy,
            Claims = new Value(ReadContext(answer["context"], protocol)),
            UsageIdentifierKey = answer["usageIdentifierKey"].Scalar,
        },
        null);

    private static string? Principal(Value answer) =>
        answer["principalId"] is { Json.ValueKind: JsonValueKind.String or JsonValueKind.Number } principal ? principal.Scalar : null;

    private static JsonElement ReadContext(Value context, FunctionProtocol protocol) => JsonText.Build(json =>
    {
        if (context.Json.ValueKind is not (JsonValueKind.Object or JsonValueKind.Undefined))
        {
            throw new FormatException("its `context` is not an object");
        }

        json.WriteStartObject();
        IEnumerable<JsonProperty> members = context.IsMissing ? [] : context.Json.EnumerateObject();
        foreach (var member in members.Where(each => !protocol.DropsClaimsKey || each.Name != "claims"))
        {
            if (protocol.KeepsContextTypes)
            {
                member.WriteTo(json);
            }
            else if (new Value(member.Value) is { IsMissing: false } value)
            {
                json.WriteString(
                    member.Name,
                    value.Scalar ?? throw new FormatException(
                        $"its `context` holds a list or an object, which a {protocol.Name} authorizer's may not"));
            }
        }

        json.WriteEndObject();
    });
}
