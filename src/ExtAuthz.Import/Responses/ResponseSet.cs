using ExtAuthz.Core.Responses;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Validation;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Responses;

/// <summary>Builds <c>responses</c> from a REST API's gateway responses. A part that cannot be reproduced is left out alone.</summary>
internal sealed class ResponseSet(ApiDeclaration api)
{
    public const string LeftOut = "a gateway response is left out";

    private const string HeaderPrefix = "gatewayresponse.header.";
    private const string ContentTypeHeader = "content-type";

    private readonly OrderedDictionary<string, YamlMap> _responses = [];

    /// <summary>Reads the mapping from type to response that <paramref name="settings"/> has under <paramref name="key"/>.</summary>
    public void ReadAll(Element settings, string key) => api.Report.NoteErrors(LeftOut, () =>
    {
        foreach (var response in settings[key]?.Members ?? [])
        {
            api.Report.NoteErrors(LeftOut, () => Read(response.Key, response.ValueOrEmpty));
        }
    });

    /// <summary>It replaces an earlier response of its type, as SAM's and CloudFormation's replace the OpenAPI document's.</summary>
    public void Read(Element typeSetting, Element response)
    {
        var type = typeSetting.KnownText;
        if (ResponseTypes.Unused.Contains(type))
        {
            typeSetting.AddNote($"the gateway response `{type}` is left out: no request ends in it here");
            return;
        }

        YamlMap settings = [];
        YamlMap headers = [];
        api.Report.NoteErrors("the status of a gateway response is left out", () => AddStatus(settings, response["StatusCode"]));
        foreach (var (name, value) in ListHeaders(response["ResponseParameters"]).Where(header => header.Name != ContentTypeHeader))
        {
            api.Report.NoteErrors("a header of a gateway response is left out", () => AddHeader(headers, name, value));
        }

        settings.Add("headers", headers);
        api.Report.NoteErrors("a gateway response has the usual body", () => AddBody(settings, response));
        Check(typeSetting, settings, type);
        _responses[type] = settings.WithOrigin(response.Position);
    }

    public YamlMap BuildSection()
    {
        YamlMap section = [];
        foreach (var (type, settings) in _responses)
        {
            section.AddEvenIfEmpty(type, settings);
        }

        return section;
    }

    private static void Check(Element source, YamlMap settings, string type = ResponseTypes.Default4xx)
    {
        YamlMap section = [];
        section.AddEvenIfEmpty(type, settings);
        LoaderCheck.Run(source, new YamlMap { { "responses", section } });
    }

    private static void AddStatus(YamlMap settings, Element? setting)
    {
        if (setting is { KnownText.Length: > 0 })
        {
            var status = YamlLiteral.OfStatus(setting.Text);
            Check(setting, new YamlMap { { "status", status } });
            settings.Add("status", status);
        }
    }

    private static void AddHeader(YamlMap headers, string name, Element value)
    {
        var expression = ResponseExpressions.FromHeader(value);
        Check(value, new YamlMap { { "headers", new YamlMap { { name, expression } } } });
        headers.Add(name, expression);
    }

    private static void AddBody(YamlMap settings, Element response)
    {
        var template = BodyTemplate.Choose(response["ResponseTemplates"]);
        if (template?.Body is not { Text.Length: > 0 } text)
        {
            return;
        }

        var contentType = template.IsJson ? null : template.ContentType;
        if (ListHeaders(response["ResponseParameters"]).Find(header => header.Name == ContentTypeHeader).Value is { } typeHeader)
        {
            // The content type decides how values are escaped, so it cannot come from the request.
            contentType = MappingExpressions.AsRestConstant(typeHeader.KnownText)
                ?? throw typeHeader.Error("its content type is not a constant", "write one in single quotes");
        }

        var body = ResponseExpressions.FromBody(text);
        Check(text, new YamlMap { { "contentType", contentType }, { "body", body } });
        settings.Add("contentType", contentType);
        settings.Add("body", body);
    }

    /// <summary>Each header's name, in lower case, and its value.</summary>
    private static List<(string Name, Element Value)> ListHeaders(Element? parameters)
    {
        List<(string Name, Element Value)> headers = [];
        foreach (var parameter in parameters?.Members ?? [])
        {
            if (parameter.Name == "Headers")
            {
                // SAM groups them, without the prefix.
                foreach (var header in parameter.ValueOrEmpty.Members)
                {
                    Add(header.Name, header.Value);
                }
            }
            else if (parameter.Name.StartsWith(HeaderPrefix, StringComparison.Ordinal))
            {
                Add(parameter.Name[HeaderPrefix.Length..], parameter.Value);
            }
            else
            {
                parameter.Key.AddNote($"{SafeText.Quote(parameter.Name)} is left out of a gateway response, which can set only headers");
            }
        }

        return headers;

        void Add(string name, Element? value)
        {
            if (value is not null)
            {
                headers.Add((name.ToLowerInvariant(), value));
            }
        }
    }
}
