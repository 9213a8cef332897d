using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Cases;

/// <summary>The cases are fit to run only when there are no errors.</summary>
/// <param name="Cases">In the file's order.</param>
/// <param name="Environment">The file's <c>env</c>, which overrides the real variables, in the config too.</param>
/// <param name="Errors">In the file's order.</param>
internal sealed record CaseFile(List<TestCase> Cases, Dictionary<string, string> Environment, List<Diagnostic> Errors);

/// <summary>Reads a file of cases for <c>extauthz test</c>.</summary>
internal static class CaseReader
{
    private static readonly string[] ExpectKeys = ["status", "reason", "route", "integration", "backendPath", "headers"];

    public static CaseFile Load(string path, Func<string, string?> environment, Func<string, byte[]> read)
    {
        Dictionary<string, string> overrides = [];
        var load = new FileLoadContext(path, name => overrides.GetValueOrDefault(name) ?? environment(name), read);
        List<TestCase> cases = [];
        try
        {
            var document = Document.Parse(load.Open(path), path);
            var root = new Setting(document, Path.GetFileName(path), load).Section("version", "env", "cases", "x-*");
            ConfigLoader.CheckVersion(root);
            foreach (var (_, variable) in root["env"]?.Entries() ?? [])
            {
                overrides[variable.Name] = variable.Text(mayBeEmpty: true) ?? "";
            }

            var items = root.Required("cases", "list the requests and what to expect")?.Items(allowNone: false) ?? [];
            cases.AddRange(items.Select(ReadCase).OfType<TestCase>());
        }
        catch (DocumentException error)
        {
            load.Diagnostics.Add(error.Diagnostic);
        }

        var errors = load.Diagnostics.Concat(load.Unresolved).Select(load.Placeholders.WithoutSecrets);
        return new CaseFile(cases, overrides, ConfigLoader.InOrder(errors));
    }

    private static TestCase? ReadCase(Setting setting)
    {
        var section = setting.Section(
            "request", "name", "headers", "sourceIp", "clientCert", "claims", "userInfo", "answer", "principal", "expect");
        var request = ReadRequest(section);
        var name = section["name"]?.Text();
        var expected = ReadExpectation(section.Required("expect", "give at least its `status`"));
        var credentials = new CaseCredentials(
            Claims: section["claims"]?.JsonObject(typed: true),
            UserInfo: section["userInfo"]?.JsonObject(typed: true),
            Answer: section["answer"]?.JsonObject(typed: true),
            Principal: section["principal"]?.Text());
        if (request is null)
        {
            return null;
        }

        return new TestCase(name ?? $"{request.Method} {request.Path}", setting.Position, request, credentials, expected);
    }

    private static Request? ReadRequest(Section section)
    {
        var line = section.Required("request", "write it like `GET /books/1`")?.Parse(ParseRequestLine);
        List<(string Name, string Value)> headers = [];
        foreach (var (key, values) in section["headers"]?.Entries() ?? [])
        {
            var name = ReadHeaderName(key);
            headers.AddRange(values.WrittenItems().Select(value => (name, value.Text(mayBeEmpty: true) ?? "")));
        }

        var address = section["sourceIp"]?.Parse(ParseAddress);
        var certificate = ReadCertificate(section["clientCert"]);
        return line is null ? null : Request.Describe(line.Method, line.Target, headers, address) with { Certificate = certificate };
    }

    private static Expectation ReadExpectation(Setting? setting)
    {
        var expect = setting?.Section(ExpectKeys);
        var headers = expect?["headers"]?.Entries() ?? [];
        if (expect is not null && headers.Count == 0 && !Array.Exists(ExpectKeys, key => IsGiven(expect, key)))
        {
            expect.Owner.Error("`expect` is empty, so the case could never fail", "give at least its `status`");
        }

        return new Expectation(
            Status: (int?)expect?["status"]?.Integer(100, 599),
            Reason: expect?["reason"]?.Choice([.. Reasons.All.Select(reason => reason.Name)]),
            Route: expect?["route"]?.Parse(RouteKey.Parse)?.Text,
            Integration: expect?["integration"]?.Text(),
            BackendPath: expect?["backendPath"]?.Text(),
            Headers: [.. headers.Select(entry => (ReadHeaderName(entry.Key), ReadExpectedValue(entry.Value)))]);
    }

    private static bool IsGiven(Section expect, string key) => expect.IsReported(key) || (key != "headers" && expect[key] is not null);

    private static string? ReadExpectedValue(Setting value) => value.Node.IsNull ? null : value.Text(mayBeEmpty: true);

    /// <summary>As Envoy sends it: percent-encoded PEM, or empty.</summary>
    private static string ReadCertificate(Setting? file)
    {
        if (file?.FileContent() is not { } pem)
        {
            return "";
        }

        var encoded = Uri.EscapeDataString(pem);
        if (ClientCertificate.Read(encoded) is null)
        {
            file.Error($"the file {file.Shown} holds no certificate", "name a PEM file");
        }

        return encoded;
    }

    private static string ReadHeaderName(Setting key) => key.Parse(ParseHeaderName) ?? "";

    private static string ParseHeaderName(string name)
    {
        if (!HeaderNames.IsValid(name))
        {
            throw new SyntaxException($"{SafeText.Quote(name)} is not a header name", "use letters, digits and `-`");
        }

        return name.ToLowerInvariant();
    }

    private static string ParseAddress(string text)
    {
        if (!Addresses.TryParse(text, out _))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not an IP address", "write it like `192.0.2.1`");
        }

        return text;
    }

    private static RequestLine ParseRequestLine(string text)
    {
        var words = text.Split(' ', 2, StringSplitOptions.TrimEntries);
        if (words.Length != 2 || !words[1].StartsWith('/'))
        {
            throw new SyntaxException("`request` is not a method and a path", "write it like `GET /books/1`");
        }

        return new RequestLine(words[0], words[1]);
    }

    private sealed record RequestLine(string Method, string Target);
}
