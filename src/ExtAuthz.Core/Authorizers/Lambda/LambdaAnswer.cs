using System.Text.Json;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>What came of one call: a caller, or a refusal.</summary>
internal sealed record LambdaAnswer(LambdaIdentity? Identity, Denial? Denial)
{
    /// <summary>Its label in metrics and spans.</summary>
    public string Result => Identity is not null ? Identity.Policy is null ? "allowed" : "policy"
        : Denial?.Reason == Reason.AuthorizerDenied ? "denied"
        : Denial?.Reason == Reason.AuthorizerUnauthorized ? "unauthorized"
        : "failed";

    public bool MayBeCached => Identity is not null || Denial?.Reason == Reason.AuthorizerDenied;

    public static LambdaAnswer Failure(string why) => new(null, new Denial(Reason.AuthorizerFailed, $"the function failed: {why}"));

    /// <summary>Details quote no message of the function's, since that may hold the token.</summary>
    public static LambdaAnswer Read(JsonElement json, bool isError, LambdaProtocol protocol, bool simpleResponses)
    {
        // Lambda's emulator marks an error in no other way than by this member.
        if (isError || json.TryGetProperty("errorMessage", out _))
        {
            var type = json.String("errorType") is { } name && IsTypeName(name) ? name : "an error";
            return json.String("errorMessage") == "Unauthorized"
                ? new LambdaAnswer(null, new Denial(Reason.AuthorizerUnauthorized, "the function said Unauthorized"))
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

    public AuthorizerResult ToResult(Explanation? explanation)
    {
        if (Identity is null)
        {
            return new AuthorizerResult(Denial!);
        }

        var kind = Identity.Policy is null ? "`isAuthorized: true`" : "with a policy";
        explanation?.Add("function", $"answered {kind}, and the context {Identity.FunctionContext.Text}");
        return new AuthorizerResult(Identity);
    }

    private static bool IsTypeName(string name) => name.Length <= 60 && name.All(each => char.IsAsciiLetter(each) || each is '.' or '_');

    private static LambdaAnswer ReadSimple(Value answer, LambdaProtocol protocol) => answer["isAuthorized"].Scalar switch
    {
        "true" => Naming(answer, protocol, policy: null),
        "false" => new LambdaAnswer(null, new Denial(Reason.AuthorizerDenied, "the function answered `isAuthorized: false`")),
        _ => Failure(answer["policyDocument"].IsMissing
            ? "its answer has no `isAuthorized` of true or false"
            : "it answered with a policy, but `simpleResponses` is true"),
    };

    private static LambdaAnswer ReadPolicy(Value answer, LambdaProtocol protocol)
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

    private static LambdaAnswer Naming(Value answer, LambdaProtocol protocol, PolicyDocument? policy) => new(
        new LambdaIdentity(Principal(answer), ReadContext(answer["context"], protocol))
        {
            Policy = policy,
            UsageIdentifierKey = answer["usageIdentifierKey"].Scalar,
        },
        null);

    private static string? Principal(Value answer) =>
        answer["principalId"] is { Json.ValueKind: JsonValueKind.String or JsonValueKind.Number } principal ? principal.Scalar : null;

    private static JsonElement ReadContext(Value context, LambdaProtocol protocol) => JsonText.Build(json =>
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
