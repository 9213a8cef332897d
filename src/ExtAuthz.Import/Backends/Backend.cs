using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>An entry of the config's <c>integrations</c>.</summary>
internal abstract class Backend(string name)
{
    public string Name => name;

    /// <param name="routes">The routes that use it.</param>
    public abstract YamlMap BuildSettings(List<Route> routes);
}

/// <summary>A function or a mock that stays as it was. Its settings do not depend on its routes.</summary>
internal sealed class KeptBackend(string name, YamlMap settings) : Backend(name)
{
    public override YamlMap BuildSettings(List<Route> routes) => settings;
}
