using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Integrations;

/// <summary>Reads integrations of the type <c>mock</c>.</summary>
internal static class MockIntegrationReader
{
    private const int MaxBodyBytes = 1_000_000;
    private const int MaxHeaders = 50;
    private const int MaxHeaderBytes = 32_000;

    public static MockIntegration Read(Setting setting)
    {
        var section = setting.Section("type", "status", "headers", "body");
        var status = (int)(section["status"]?.Integer(200, 599) ?? 200);
        var body = ReadBody(section, status);
        var headers = ReadHeaders(section);
        if (!headers.Exists(header => header.Name == "content-type"))
        {
            headers.Add(new Header("content-type", "application/json"));
        }

        return new MockIntegration(setting.Name, setting.Position, status, [.. headers], body);
    }

    private static string ReadBody(Section section, int status)
    {
        var body = section["body"]?.Text(mayBeEmpty: true) ?? "";
        if (Encoding.UTF8.GetByteCount(body) > MaxBodyBytes)
        {
            section.Forbid("body", "is larger than 1 MB", "serve it from a backend");
        }

        if (body.Length > 0 && !ResponseRules.AllowsBody(status))
        {
            section.Forbid("body", $"cannot be sent with the status {status}");
        }

        return body;
    }

    private static List<Header> ReadHeaders(Section section)
    {
        List<Header> headers = [];
        foreach (var (key, value) in section["headers"]?.Entries(StringComparer.OrdinalIgnoreCase) ?? [])
        {
            if (key.Parse(ParseName) is { } name)
            {
                headers.Add(new Header(name, ReadValue(value)));
            }
        }

        if (headers.Count > MaxHeaders || headers.Sum(header => header.Name.Length + header.Value.Length) > MaxHeaderBytes)
        {
            section.Forbid("headers", $"are more than {MaxHeaders}, or larger than {MaxHeaderBytes} bytes", "remove some");
        }

        return headers;
    }

    private static string ParseName(string name)
    {
        if (!HeaderNames.IsValid(name))
        {
            throw new SyntaxException($"{SafeText.Quote(name)} is not a header name", "use letters, digits and `-`");
        }

        if (ResponseRules.IsSetByTransport(name))
        {
            throw new SyntaxException($"the header {SafeText.Quote(name)} is set by Envoy", "remove it");
        }

        return name.ToLowerInvariant();
    }

    private static string ReadValue(Setting setting)
    {
        var value = setting.Text(mayBeEmpty: true) ?? "";
        if (value.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            setting.Error($"the value of {setting.QuotedName} is not printable ASCII on one line", "encode it");
        }

        return value;
    }
}
