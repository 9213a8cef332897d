using ExtAuthz.Core.Context;

namespace ExtAuthz.Core.Responses;

/// <summary>One entry of <c>responses</c>. What is null stays as in the usual response.</summary>
internal sealed record CustomResponse(
    int? Status, IReadOnlyList<(string Name, ResponseTemplate Value)> Headers, ResponseTemplate? Body, string ContentType);

/// <summary>The <c>responses</c> section. It changes what a denied client is told, and never the denial itself.</summary>
internal sealed class CustomResponses(Dictionary<string, CustomResponse> byType)
{
    /// <summary>Envoy answers 500 to a header that does not fit, so a longer one is left out.</summary>
    public const int MaxHeaderLength = 8_192;

    public bool IsEmpty => byType.Count == 0;

    /// <param name="usual">API Gateway's own response.</param>
    /// <param name="types">The <see cref="ResponseTypes"/> that fit it, the best first.</param>
    /// <param name="context">Gives the variables their values.</param>
    public DenialReply Build(GatewayResponse usual, string[] types, CheckContext context)
    {
        var reply = DenialReplies.Build(usual, context);
        var fallback = ResponseTypes.FallbackFor(usual.Status);
        var customizedType = Array.Find(types, byType.ContainsKey);

        // A customized type inherits nothing from the fallback.
        if (!byType.TryGetValue(customizedType ?? fallback, out var custom))
        {
            return reply;
        }

        var error = new ResponseError(usual.Message, customizedType ?? types.FirstOrDefault(fallback));
        foreach (var (name, template) in custom.Headers)
        {
            if (template.RenderHeader(name, error, context) is { Length: <= MaxHeaderLength } value)
            {
                Set(reply.Headers, name, value);
            }
        }

        var status = custom.Status ?? reply.Status;
        if (status is 204 or 205 or 304)
        {
            return new DenialReply(status, Body: "", reply.Headers);
        }

        Set(reply.Headers, "content-type", custom.ContentType);
        return new DenialReply(status, custom.Body?.RenderBody(custom.ContentType, error, context) ?? reply.Body, reply.Headers);
    }

    private static void Set(List<Header> headers, string name, string value)
    {
        headers.RemoveAll(header => header.Name == name);
        headers.Add(new Header(name, value));
    }
}
