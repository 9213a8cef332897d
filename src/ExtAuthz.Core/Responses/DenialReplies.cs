using System.Text;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Responses;

/// <summary>Turns a denial into the status, headers and body that the API's type would answer with.</summary>
internal static class DenialReplies
{
    /// <summary>The response where the route's authorizer has none of its own.</summary>
    public static GatewayResponse UsualResponse(Denial denial, CheckContext context) => context.ApiType switch
    {
        ApiType.Http => GatewayResponse.Plain(denial.Reason.Status),
        ApiType.Rest or ApiType.WebSocket => RestApiResponses.For(denial, context),
    };

    /// <summary>The reply as API Gateway's own. <see cref="CustomResponses"/> applies the config's changes to it.</summary>
    public static DenialReply Build(GatewayResponse response, CheckContext context)
    {
        List<Header> headers = [new("content-type", "application/json"), .. RequestIdHeaders(context)];
        if (response.ErrorType is { } errorType)
        {
            headers.Add(new Header("x-amzn-errortype", errorType));
        }

        if (response.Challenge is { } challenge)
        {
            headers.Add(new Header("www-authenticate", challenge));
        }

        return new DenialReply(response.Status, Body(response), headers);
    }

    /// <summary>API Gateway adds these to every response.</summary>
    public static Header[] RequestIdHeaders(CheckContext context) => context.ApiType switch
    {
        ApiType.Http => [new("apigw-requestid", context.RequestId)],
        ApiType.Rest or ApiType.WebSocket =>
            [new("x-amzn-requestid", context.RequestId), new("x-amz-apigw-id", context.ExtendedRequestId)],
    };

    private static string Body(GatewayResponse response)
    {
        var utf8 = JsonText.Write(json =>
        {
            json.WriteStartObject();
            json.WriteString(response.MessageMember, response.Message);
            json.WriteEndObject();
        });
        var body = Encoding.UTF8.GetString(utf8.Span);
        return response.HasSpaceAfterColon ? body.Insert(body.IndexOf(':') + 1, " ") : body;
    }
}
