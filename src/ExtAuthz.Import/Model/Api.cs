using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Cors;
using ExtAuthz.Import.Limits;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Model;

internal enum ApiKind
{
    Http,
    Rest,
    WebSocket,
}

/// <summary>One API, as each format's reader fills it in. Stages come first, since URLs may use their variables.</summary>
internal sealed class Api
{
    public const int MaxRoutes = 10_000;

    public Api(string name, ApiKind kind, Element definition)
    {
        (Name, Kind, Definition) = (name, kind, definition);
        (Authorizers, Backends, Stages) = (new Authorizers(this), new BackendSet(this), new StageSet(this));
        (Policy, Cors, Plans) = (new ResourcePolicy(this), new CorsSettings(this), new UsagePlans(this));
    }

    public string Name { get; }

    public ApiKind Kind { get; }

    public Element Definition { get; }

    public Source Source => Definition.Source;

    public DeploymentValues Values => Source.Values;

    public Report Report => Source.Report;

    /// <summary>The id and region that an export names.</summary>
    public (string Id, string Region)? Home { get; set; }

    public OrderedDictionary<string, Route> Routes { get; } = [];

    /// <summary>The mock <c>OPTIONS</c> routes that became <see cref="Cors"/>.</summary>
    public List<(string Key, Position Position)> Preflights { get; } = [];

    public Authorizers Authorizers { get; }

    public BackendSet Backends { get; }

    public StageSet Stages { get; }

    public ResourcePolicy Policy { get; }

    public CorsSettings Cors { get; }

    public UsagePlans Plans { get; }

    /// <summary>For <c>api.require</c>.</summary>
    public List<Map> Rules { get; } = [];

    public bool KeysComeFromAuthorizer { get; set; }

    public static string Describe(ApiKind kind) => kind == ApiKind.WebSocket ? "WebSocket" : kind.ToString().ToUpperInvariant();

    /// <param name="key">As <see cref="RouteKeys"/> gives it.</param>
    /// <param name="at">Where the route is declared.</param>
    /// <param name="access">Who may call it.</param>
    /// <param name="integration">Null when the file names none.</param>
    public void Add(string key, Element at, Access access, Integration? integration)
    {
        if (Routes.Count >= MaxRoutes)
        {
            throw Definition.Error($"the API has more than {MaxRoutes} routes", "split it");
        }

        if (access.IsOpen && key.StartsWith("OPTIONS ", StringComparison.Ordinal) && Cors.TakePreflight(integration))
        {
            Preflights.Add((key, at.Position));
            return;
        }

        var route = new Route(key, at.Position, access.Enforceable(at));
        if (!Routes.TryAdd(key, route))
        {
            throw at.Error($"the route {SafeText.Quote(key)} is also declared on line {Routes[key].Position.Line}", "keep one");
        }

        Backends.Connect(route, integration);
    }

    public void ReadKeySource(Element? source) => KeysComeFromAuthorizer = source?.Known.ToUpperInvariant() switch
    {
        null => KeysComeFromAuthorizer,
        "HEADER" or "$REQUEST.HEADER.X-API-KEY" => false,
        "AUTHORIZER" or "$CONTEXT.AUTHORIZER.USAGEIDENTIFIERKEY" => true,
        _ => throw source.Error($"unknown source of API keys {SafeText.Quote(source.Text)}", "use HEADER or AUTHORIZER"),
    };
}
