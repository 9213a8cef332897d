using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Expressions;

/// <summary>Keeps one copy of each template, since many routes map the same one. Not thread-safe.</summary>
internal sealed class TemplatePool
{
    private readonly Dictionary<string, Template> _templates = [];

    /// <exception cref="SyntaxException">A variable is unknown or wrongly written.</exception>
    public Template Parse(string source)
    {
        if (!_templates.TryGetValue(source, out var template))
        {
            template = Template.Parse(source);
            _templates.Add(source, template);
        }

        return template;
    }
}
