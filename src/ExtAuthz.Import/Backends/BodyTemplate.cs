using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Backends;

/// <summary>The body of a mock or of a gateway response. <paramref name="Body"/> is null if the template is empty.</summary>
internal sealed record BodyTemplate(string ContentType, Element? Body)
{
    /// <summary>Matches a directive of VTL, the language of mapping templates.</summary>
    public const string DirectivePattern = @"#\{?(?:set|if|elseif|else|end|foreach|break|stop|define|macro|evaluate|include|parse)\b";

    private const string Json = "application/json";

    public bool IsJson => ContentType == Json;

    /// <summary>API Gateway picks a template by <c>Accept</c>. The config has one body: the JSON one, else the first.</summary>
    public static BodyTemplate? Choose(Element? templatesByType)
    {
        List<Member> templates = [.. templatesByType?.Members ?? []];
        if ((templates.Find(template => template.Name == Json) ?? templates.FirstOrDefault()) is not { } chosen)
        {
            return null;
        }

        if (templates.Count > 1)
        {
            chosen.Key.AddNote($"of a response's templates, only that for {SafeText.Quote(chosen.Name)} is kept, whatever the `Accept`");
        }

        return new BodyTemplate(chosen.Key.KnownText, chosen.Value);
    }
}
