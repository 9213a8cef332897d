using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Policies;

internal static class PolicyValues
{
    /// <summary>Copies a string or a list of strings.</summary>
    public static YamlValue Copy(Element value) => value.IsList ? YamlList.Of(value.Texts) : new YamlText(value.Text);
}
