using ExtAuthz.Import.Apis;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Templates;

namespace ExtAuthz.Import;

/// <summary>Parses the imported file, and hands it to the reader of its format.</summary>
internal static class InputFile
{
    public static Api Read(string? apiName, Resolver resolver)
    {
        var path = resolver.Files.ImportedPath;
        var text = resolver.Files.ReadImported();
        var root = new Element(Parse(text, path), Path.GetFileName(path), resolver);
        if (OpenApiFile.IsOpenApi(root))
        {
            return OpenApiFile.Read(root);
        }

        if (Stack.IsTemplate(root))
        {
            return TemplateFile.Read(root, apiName);
        }

        throw OtherFormats.Recognize(text, path) ?? root.Error(
            "this is not an API",
            "import an OpenAPI file (with `openapi` or `swagger`), a template (with `Resources`), "
            + $"or an export of the deployed API: {OtherFormats.ExportCommands}");
    }

    private static Node Parse(string text, string path)
    {
        Node root;
        try
        {
            root = LenientYaml.Parse(text, path);
        }
        catch (DocumentException) when (OtherFormats.Recognize(text, path) is { } otherFormat)
        {
            throw otherFormat;
        }

        // `aws cloudformation get-template` wraps a JSON template as an object, and a YAML one as a string.
        var body = (root as MappingNode)?["TemplateBody"];
        if (body is ScalarNode embedded)
        {
            return LenientYaml.Parse(embedded.Text, path);
        }

        return body ?? root;
    }
}
