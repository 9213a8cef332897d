using System.Text.Json;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Reads a function's answer by API Gateway's rules. No detail quotes the function's message, which may hold the token.</summary>
internal readonly struct LambdaAnswerReader(LambdaProtocol protocol, bool simpleResponses)
{
    public LambdaAnswer Read(FunctionResponse response)
    {
        if (!JsonText.TryParseObject(response.Body, out var json))
        {
            var isEmulatorTimeout = FunctionErrors.IsEmulatorTimeout(response.Body);
            return LambdaAnswer.Failure(isEmulatorTimeout ? FunctionErrors.EmulatorTimeout : "its answer is not one JSON object");
        }

        var answer = response.IsFlaggedAsError ? ReadError(json) : Read(json);
        return answer with { ResponseBytes = response.Body.Length };
    }

    public LambdaAnswer Read(JsonElement json)
    {
        // With Lambda's emulator, this member is the only sign of an error.
        if (json.TryGetProperty("errorMessage", out _))
        {
            return ReadError(json);
        }

        try
        {
            var answer = new Value(json);
            return simpleResponses && protocol.SupportsSimpleResponses ? ReadSimpleResponse(answer) : ReadPolicyResponse(answer);
        }
        catch (PolicyException error)
        {
            return LambdaAnswer.Failure($"its policy cannot be evaluated: {error.Message}");
        }
        catch (FormatException error)
        {
            return LambdaAnswer.Failure(error.Message);
        }
    }

    private static LambdaAnswer ReadError(JsonElement json)
    {
        if (json.String("errorMessage") == "Unauthorized")
        {
            return LambdaAnswer.Denied(Reason.AuthorizerUnauthorized, "the function said Unauthorized");
        }

        return LambdaAnswer.Failure(FunctionErrors.Describe(json.String("errorType")));
    }

    private static string? ReadPrincipalId(Value answer)
    {
        var principalId = answer["principalId"];
        return principalId.Json.ValueKind is JsonValueKind.String or JsonValueKind.Number ? principalId.Scalar : null;
    }

    private LambdaAnswer ReadSimpleResponse(Value answer) => answer["isAuthorized"].Scalar switch
    {
        "true" => ReadIdentity(answer, policy: null),
        "false" => LambdaAnswer.Denied(Reason.AuthorizerDenied, "the function answered `isAuthorized: false`"),
        _ when answer["policyDocument"].IsMissing => LambdaAnswer.Failure("its answer has no `isAuthorized` of true or false"),
        _ => LambdaAnswer.Failure("it answered with a policy, but `simpleResponses` is true"),
    };

    private LambdaAnswer ReadPolicyResponse(Value answer)
    {
        var isAuthorized = answer["isAuthorized"];
        var policyDocument = answer["policyDocument"];

        // Some functions answer in both modes at once. Their policy must never override `isAuthorized: false`.
        var allowsInBothModes = isAuthorized.Scalar == "true" && !policyDocument.IsMissing;
        if (!isAuthorized.IsMissing && !allowsInBothModes)
        {
            var hint = protocol.SupportsSimpleResponses ? "; set `simpleResponses: true`" : "";
            return LambdaAnswer.Failure($"it answered with `isAuthorized`, but a policy is expected{hint}");
        }

        if (policyDocument.Json.ValueKind != JsonValueKind.Object)
        {
            return LambdaAnswer.Failure("its answer has no `policyDocument` object");
        }

        if (protocol.RequiresPrincipalId && ReadPrincipalId(answer) is null)
        {
            return LambdaAnswer.Failure("its answer has no `principalId`");
        }

        return ReadIdentity(answer, PolicyDocument.ParseFunctionAnswer(policyDocument.Json));
    }

    private LambdaAnswer ReadIdentity(Value answer, PolicyDocument? policy)
    {
        var functionContext = LambdaContextReader.Read(answer["context"], protocol);
        return LambdaAnswer.Identified(new LambdaIdentity(ReadPrincipalId(answer), functionContext)
        {
            Policy = policy,
            UsageIdentifierKey = answer["usageIdentifierKey"].Scalar,
        });
    }
}
