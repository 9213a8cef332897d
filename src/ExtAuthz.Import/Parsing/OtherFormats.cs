using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Parsing;

/// <summary>Recognizes files that users try to import and that cannot be, and names the file to import instead.</summary>
internal static partial class OtherFormats
{
    public const string ExportCommands =
        "`aws apigateway get-export --parameters extensions=apigateway` for a REST API, `aws apigatewayv2 export-api` for an HTTP API";

    private const string ImportAnExport = $"import an export of the deployed API: {ExportCommands}";
    private const string ImportCdkOutput = "run `cdk synth`, and import `cdk.out/STACK.template.json`";

    /// <summary>Call it only for a file that failed to parse or is not an API. Null if the format is not recognized.</summary>
    public static DocumentException? Recognize(string text, string path)
    {
        var start = new Position(path, 1, 1);
        return RecognizeBadCopy(text, start) ?? RecognizeTool(text, start);
    }

    private static DocumentException? RecognizeBadCopy(string text, Position start)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return new DocumentException(start, "the file is empty, so this is not an API", "check that it is the right file");
        }

        if (text.AsSpan().TrimStart().StartsWith("```", StringComparison.Ordinal))
        {
            return new DocumentException(start, "the file starts with a Markdown code fence", "remove the lines of backticks");
        }

        if (JsonAfterComment().IsMatch(text))
        {
            return new DocumentException(start, "a comment precedes the JSON", "remove it");
        }

        return null;
    }

    private static DocumentException? RecognizeTool(string text, Position start)
    {
        var name = Path.GetFileName(start.File).ToLowerInvariant();
        if (TerraformFileName().IsMatch(name) || TerraformContent().IsMatch(text))
        {
            var fix = $"import the OpenAPI file that it deploys, or {ImportAnExport}";
            return new DocumentException(start, "this is a Terraform file", fix);
        }

        // A template with a syntax error may mention any tool.
        if (ApiContent().IsMatch(text))
        {
            return null;
        }

        if (name.StartsWith("serverless.", StringComparison.Ordinal) || ServerlessContent().IsMatch(text))
        {
            return new DocumentException(
                start,
                "this is a Serverless Framework file",
                "run `serverless package`, and import `.serverless/cloudformation-template-update-stack.json`");
        }

        if (name == "cdk.json" || CdkContent().IsMatch(text))
        {
            return new DocumentException(start, "this is part of a CDK app, and not a template", ImportCdkOutput);
        }

        if (name.StartsWith("samconfig.", StringComparison.Ordinal))
        {
            return new DocumentException(start, "this is the SAM CLI's settings file", "import the template, usually `template.yaml`");
        }

        if (name.StartsWith("pulumi.", StringComparison.Ordinal) || SourceFileName().IsMatch(name))
        {
            return new DocumentException(start, "this is a program, and not an API definition", ImportAnExport);
        }

        return null;
    }

    [GeneratedRegex(@"\.(?:tf|tf\.json|tfstate|tofu|hcl)\z")]
    private static partial Regex TerraformFileName();

    [GeneratedRegex("""^(?:resource|module|provider) "|^ {0,4}"terraform_version":""", RegexOptions.Multiline)]
    private static partial Regex TerraformContent();

    [GeneratedRegex("""^["']?(?:openapi|swagger|Resources)["']? ?:""", RegexOptions.Multiline)]
    private static partial Regex ApiContent();

    [GeneratedRegex(@"\A(?>\s*//[^\n]*\n)+\s*\{")]
    private static partial Regex JsonAfterComment();

    [GeneratedRegex("^(?:frameworkVersion|provider|functions):", RegexOptions.Multiline)]
    private static partial Regex ServerlessContent();

    [GeneratedRegex(@"aws[-_]cdk|Amazon\.CDK|amazon\.awscdk|aws:cloudformation:stack")]
    private static partial Regex CdkContent();

    [GeneratedRegex(@"\.(?:ts|js|mjs|py|go|java|cs)\z")]
    private static partial Regex SourceFileName();
}
