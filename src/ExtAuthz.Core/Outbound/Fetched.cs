using System.Net.Http.Headers;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Outbound;

/// <summary>A complete answer, with its body decompressed.</summary>
/// <param name="Status">The HTTP status.</param>
/// <param name="Body">The body.</param>
/// <param name="Headers">The headers, without those that describe the body.</param>
/// <param name="ContentType">The media type in lower case and without parameters, such as <c>application/jwt</c>.</param>
internal sealed record Fetched(int Status, byte[] Body, HttpResponseHeaders Headers, string? ContentType)
{
    public bool IsSuccess => Status is >= 200 and < 300;

    /// <exception cref="FetchException">The status is not 2xx.</exception>
    public Fetched RequireSuccess()
    {
        if (IsSuccess)
        {
            return this;
        }

        var note = Status is >= 300 and < 400 ? ", and redirects are not followed" : "";
        throw new FetchException($"it answered {Status}{note}", Status);
    }

    /// <exception cref="FetchException">The status is not 2xx, or the body is not a JSON object.</exception>
    public JsonElement RequireObject()
    {
        RequireSuccess();
        return JsonText.TryParseObject(Body, out var json) ? json : throw new FetchException("its answer is not a JSON object");
    }
}
