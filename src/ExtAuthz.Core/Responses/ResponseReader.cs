using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Responses;

/// <summary>Reads the <c>responses</c> section.</summary>
internal static partial class ResponseReader
{
    private const int MaxHeaders = 50;
    private const string ContentTypeHeader = "content-type";
    private const string Json = "application/json";

    // Envoy frames the response itself.
    private static readonly string[] FramingHeaders =
        ["connection", "content-encoding", "content-length", "host", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade"];

    public static CustomResponses Read(Setting? responses)
    {
        var section = responses?.Section([.. ResponseTypes.Used, .. ResponseTypes.Unused]);
        Dictionary<string, CustomResponse> byType = [];
        foreach (var type in ResponseTypes.Used.Concat(ResponseTypes.Unused))
        {
            if (section?[type] is not { } setting)
            {
                continue;
            }

            byType[type] = ReadResponse(setting.Section("status", "headers", "body", "contentType"));
            if (ResponseTypes.Unused.Contains(type))
            {
                setting.Warn($"no response here has the type `{type}`, so this has no effect", "remove it");
            }
        }

        return new CustomResponses(byType);
    }

    private static CustomResponse ReadResponse(Section section)
    {
        var entries = section["headers"]?.Entries(StringComparer.OrdinalIgnoreCase) ?? [];
        if (entries.Count > MaxHeaders)
        {
            section.Forbid("headers", $"has more than {MaxHeaders} headers", "remove some");
        }

        List<(string, ResponseTemplate)> headers = [];
        var contentType = section["contentType"];
        foreach (var (key, value) in entries)
        {
            var name = key.Parse(ParseHeaderName);
            if (name == ContentTypeHeader)
            {
                section.Forbid("contentType", "cannot be used with the header `content-type`", "keep one");
                contentType = value;
            }
            else if (value.ParseExpression(ParseHeaderValue) is { } template && name is not null)
            {
                headers.Add((name, template));
            }
        }

        return new CustomResponse(
            (int?)section["status"]?.Integer(200, 599),
            headers,
            section["body"]?.ParseExpression(ResponseTemplate.Parse),
            ReadContentType(contentType, hasBody: section["body"] is not null));
    }

    // It is a constant, since it decides how a client's text is escaped.
    private static string ReadContentType(Setting? setting, bool hasBody)
    {
        var contentType = setting?.Matching(ContentTypeSyntax(), "a content type", "write it like `text/html; charset=utf-8`") ?? Json;
        if (!hasBody && !ResponseEscaping.IsJson(contentType))
        {
            setting?.Error("the usual body is JSON, so another content type needs a body of its own", "add `body`");
        }

        return contentType;
    }

    private static string ParseHeaderName(string text)
    {
        var name = text.ToLowerInvariant();
        if (!HeaderNames.IsValid(name))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not a header name", "use letters, digits and `-`");
        }

        if (FramingHeaders.Contains(name) || name.StartsWith("x-envoy-", StringComparison.Ordinal))
        {
            throw new SyntaxException($"the header {SafeText.Quote(text)} belongs to Envoy", "remove it");
        }

        return name;
    }

    private static ResponseTemplate ParseHeaderValue(string text)
    {
        if (text.Length > CustomResponses.MaxHeaderLength || text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new SyntaxException(
                $"the header's value is not one line of up to {CustomResponses.MaxHeaderLength} printable ASCII characters", "encode it");
        }

        return ResponseTemplate.Parse(text);
    }

    [GeneratedRegex(@"\A[A-Za-z0-9.+_-]{1,64}/[A-Za-z0-9.+_-]{1,64}( ?;[ A-Za-z0-9=""._;-]{1,100})?\z")]
    private static partial Regex ContentTypeSyntax();
}
