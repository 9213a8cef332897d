using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Cases;

internal static class CaseReader
{
    private static readonly string[] Outcomes = ["status", "reason", "route", "integration", "backendPath", "headers"];

    /// <summary>The cases are fit to run only when there are no errors.</summary>
    public static (List<TestCase> Cases, List<Diagnostic> Errors) Load(
        string path, Func<string, string?> environment, Func<string, byte[]> read)
    {
        var load = new FileLoadContext(path, environment, read);
        List<TestCase> cases = [];
        try
        {
            var root = new Setting(Document.Parse(load.Open(path), path), Path.GetFileName(path), load)
                .Section("version", "cases", "x-*");
            ConfigLoader.CheckVersion(root);
            var items = root.Required("cases", "list the requests and what to expect")?.Items(allowNone: false) ?? [];
            cases.AddRange(items.Select(Read).OfType<TestCase>());
        }
        catch (DocumentException error)
        {
            load.Diagnostics.Add(error.Diagnostic);
        }

        return (cases, ConfigLoader.InOrder(load.Diagnostics.Concat(load.Unresolved)));
    }

    private static TestCase? Read(Setting setting)
    {
        var section = setting.Section(
            "name", "request", "headers", "sourceIp", "clientCert", "claims", "userInfo", "answer", "principal", "expect");
        var line = section.Required("request", "write it like `GET /books/1`")?.Parse(Line);
        var headers = (section["headers"]?.Entries() ?? [])
            .SelectMany(entry => entry.Value.Items(), (entry, value) => (HeaderName(entry.Key), value.Text(mayBeEmpty: true) ?? ""))
            .ToList();
        var address = section["sourceIp"]?.Parse(text => Addresses.TryParse(text, out _)
            ? text
            : throw new SyntaxException($"{SafeText.Quote(text)} is not an IP address", "write it like `192.0.2.1`"));
        var expected = ReadExpectation(section.Required("expect", "give at least its `status`"));
        var certificate = ReadCertificate(section["clientCert"]);
        var request = Request.Describe(line?[0] ?? "", line?[1] ?? "", headers, address) with { Certificate = certificate };
        var name = section["name"]?.Text() ?? $"{request.Method} {request.Path}";
        var credentials = new CaseCredentials(
            Claims: section["claims"]?.JsonObject(typed: true),
            UserInfo: section["userInfo"]?.JsonObject(typed: true),
            Answer: section["answer"]?.JsonObject(typed: true),
            Principal: section["principal"]?.Text());
        return line is null ? null : new TestCase(name, setting.Position, request, credentials, expected);
    }

    private static Expectation ReadExpectation(Setting? setting)
    {
        var expect = setting?.Section(Outcomes);
        var headers = expect?["headers"]?.Entries() ?? [];
        if (expect is not null && headers.Count == 0
            && !Array.Exists(Outcomes, key => expect.IsReported(key) || (key != "headers" && expect[key] is not null)))
        {
            setting?.Error("`expect` holds nothing, so the case could never fail", "give at least its `status`");
        }

        return new Expectation(
            (int?)expect?["status"]?.Integer(100, 599),
            expect?["reason"]?.Choice([.. Reasons.All.Select(reason => reason.Name)]),
            expect?["route"]?.Parse(RouteKey.Parse)?.Text,
            expect?["integration"]?.Text(),
            expect?["backendPath"]?.Text(),
            [.. headers.Select(entry => (HeaderName(entry.Key), entry.Value.Node.IsNull ? null : entry.Value.Text(mayBeEmpty: true)))]);
    }

    private static string ReadCertificate(Setting? file)
    {
        var pem = file?.FileContent() is { } text ? Uri.EscapeDataString(text) : null;
        if (pem is not null && ClientCertificate.Read(pem) is null)
        {
            file?.Error($"the file {file.Shown} holds no certificate", "name a PEM file");
        }

        return pem ?? "";
    }

    private static string[] Line(string text) => text.Split(' ', 2, StringSplitOptions.TrimEntries) is [_, ['/', ..]] line
        ? line
        : throw new SyntaxException("`request` is not a method and a path", "write it like `GET /books/1`");

    private static string HeaderName(Setting key) => key.Parse(name => HeaderNames.IsValid(name)
        ? name.ToLowerInvariant()
        : throw new SyntaxException($"{SafeText.Quote(name)} is not a header name", "use letters, digits and `-`")) ?? "";
}
