using System.Text.RegularExpressions;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Validation;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>Turns a <c>MOCK</c> integration that always gives the same response into a <c>mock</c> integration.</summary>
internal static partial class MockIntegrationReader
{
    private const string HeaderPrefix = "method.response.header.";
    private const string Fix = "make it constant";

    /// <exception cref="DocumentException">The response depends on the request, or the service cannot give it.</exception>
    public static YamlMap Read(Integration integration)
    {
        var response = SelectResponse(integration);
        if (response["ContentHandling"] is { Text: "CONVERT_TO_BINARY" } conversion)
        {
            throw conversion.Error("its body is binary", "make it text");
        }

        var status = response.Required("StatusCode").KnownText;
        var template = BodyTemplate.Choose(response["ResponseTemplates"]);

        // Read even if the status allows no body, since VTL can also set headers.
        var body = ConstantText(template?.Body);
        var settings = new YamlMap
        {
            { "type", "mock" },
            { "status", YamlLiteral.OfStatus(status) },
            { "headers", ReadHeaders(response, template) },
            { "body", status is "204" or "205" or "304" ? null : body },
        };
        LoaderCheck.Run(response, new YamlMap
        {
            { "integrations", new YamlMap { { "mock", settings } } },
            { "defaults", new YamlMap { { "integration", "mock" } } },
        });
        return settings.WithOrigin(response.Position);
    }

    // The request template yields a status. The response whose pattern matches it applies, else the one without a pattern.
    private static Element SelectResponse(Integration integration)
    {
        var status = ReadSelectingStatus(integration);
        var responses = integration.Responses;
        if (status is null && responses.Find(response => response.Pattern is not null) is { } selectable)
        {
            throw selectable.Settings.Error("no request template has a `statusCode`, so the client's body selects the response", Fix);
        }

        var candidates = responses.FindAll(response => response.Pattern is not null && Matches(response, status!));
        if (candidates.Count == 0)
        {
            candidates = responses.FindAll(response => response.Pattern is null);
        }

        if (candidates.Count != 1)
        {
            throw integration.Settings.Error($"{candidates.Count} of its responses apply", "give it exactly one");
        }

        return candidates[0].Settings;
    }

    private static string? ReadSelectingStatus(Integration integration)
    {
        List<string?> statuses = [];
        foreach (var template in integration.RequestTemplates)
        {
            var match = StatusCode().Match(ConstantText(template.Value) ?? "");
            statuses.Add(match.Success ? match.Groups["status"].Value : null);
        }

        if (statuses.Distinct().Count() > 1)
        {
            throw integration.Settings.Error("the request's content type selects the response", Fix);
        }

        return statuses.FirstOrDefault();
    }

    private static bool Matches(IntegrationResponse response, string status)
    {
        try
        {
            // The file chooses the pattern, but the text has only three characters.
            return Regex.IsMatch(status, $@"\A(?:{response.Pattern})\z", RegexOptions.None, TimeSpan.FromSeconds(1));
        }
        catch (Exception error) when (error is ArgumentException or RegexMatchTimeoutException)
        {
            throw response.Settings.Error("its selection pattern cannot be read", "simplify it");
        }
    }

    private static YamlMap ReadHeaders(Element response, BodyTemplate? template)
    {
        YamlMap headers = [];
        foreach (var parameter in response["ResponseParameters"]?.Members ?? [])
        {
            if (parameter.Value is not { } value)
            {
                continue;
            }

            // The quotes may be part of a value that is not known yet.
            var constant = MappingExpressions.AsRestConstant(value.Text) ?? MappingExpressions.AsRestConstant(value.KnownText);
            if (constant is null || !parameter.Name.StartsWith(HeaderPrefix, StringComparison.Ordinal))
            {
                throw value.Error($"{SafeText.Quote(parameter.Name)} is not a header with a constant in single quotes", Fix);
            }

            headers.Add(parameter.Name[HeaderPrefix.Length..].ToLowerInvariant(), constant);
        }

        if (headers["content-type"] is null && template is { IsJson: false })
        {
            headers.Add("content-type", template.ContentType);
        }

        return headers;
    }

    /// <summary>Null for an empty template.</summary>
    private static string? ConstantText(Element? template)
    {
        if (template is not { Text.Length: > 0 })
        {
            return null;
        }

        if (VtlSyntax().IsMatch(template.Text))
        {
            throw template.Error("it has a mapping template (VTL)", Fix);
        }

        return template.Text;
    }

    // The CDK writes the key without quotes.
    [GeneratedRegex("""statusCode["']?\s*:\s*["']?(?<status>[0-9]{3})(?![0-9])""")]
    private static partial Regex StatusCode();

    // A reference, a comment, an unparsed block, or a directive.
    [GeneratedRegex(@"\$!?\{?[A-Za-z_]|#[#*\[]|" + BodyTemplate.DirectivePattern)]
    private static partial Regex VtlSyntax();
}
