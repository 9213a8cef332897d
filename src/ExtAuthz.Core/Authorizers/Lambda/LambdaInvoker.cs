using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Calls an authorizer's function, reads its answer and records the result. A failed call is returned as a denial.</summary>
internal sealed class LambdaInvoker(LambdaConfig config, FunctionClient client)
{
    public async Task<LambdaAnswer> InvokeAsync(FunctionCall call, LambdaProtocol protocol)
    {
        using var span = client.StartSpan();
        span?.SetTag("extauthz.authorizer", config.Name);
        LambdaAnswer answer;
        try
        {
            var response = await client.InvokeAsync(call, span);
            answer = new LambdaAnswerReader(protocol, config.SimpleResponses).Read(response);
        }
        catch (FetchException error)
        {
            answer = LambdaAnswer.Failure(error.Message);
        }

        Instrumentation.CountFunctionCall(config.Name, answer.ResultLabel);
        span?.SetTag("extauthz.result", answer.ResultLabel);
        if (answer.IsFailure)
        {
            span?.Fail(answer.Denial!.Detail);
        }

        return answer;
    }
}
