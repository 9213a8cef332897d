using ExtAuthz.Import.ApiKeys;
using ExtAuthz.Import.Authorizers;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Cors;
using ExtAuthz.Import.Domains;
using ExtAuthz.Import.Networks;
using ExtAuthz.Import.Policies;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Responses;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Apis;

/// <summary>The API being imported. Each format's reader fills it in, stages first, because URIs may use stage variables.</summary>
internal sealed class Api
{
    private readonly IntegrationReader _integrations;
    private readonly PreflightMocks _preflightMocks;
    private readonly List<Action> _lastReads = [];

    public Api(ApiDeclaration declaration)
    {
        Declaration = declaration;
        Routes = new RouteSet(declaration);
        Stages = new StageSet(declaration, Routes);
        Backends = new BackendSet(Values);
        Authorizers = new AuthorizerSet(Values);
        AuthorizerReader = new AuthorizerReader(declaration, Stages);
        Policy = new ResourcePolicy(declaration);
        Network = new NetworkRules(Report);
        Cors = new CorsSettings(Values, Routes);
        UsagePlans = new UsagePlanSet(declaration, Routes);
        Domains = new DomainSet(declaration, Stages);
        Responses = new ResponseSet(declaration);
        BinaryMediaTypes = new BinaryMediaTypeSet(declaration);
        _integrations = new IntegrationReader(declaration, Stages, Backends);
        _preflightMocks = new PreflightMocks(Cors, Report);
    }

    public ApiDeclaration Declaration { get; }

    public string Name => Declaration.Name;

    public ApiKind Kind => Declaration.Kind;

    public DeploymentValues Values => Declaration.Values;

    public ImportReport Report => Declaration.Report;

    public RouteSet Routes { get; }

    public StageSet Stages { get; }

    public BackendSet Backends { get; }

    public AuthorizerSet Authorizers { get; }

    public AuthorizerReader AuthorizerReader { get; }

    public ResourcePolicy Policy { get; }

    public NetworkRules Network { get; }

    public CorsSettings Cors { get; }

    public UsagePlanSet UsagePlans { get; }

    public DomainSet Domains { get; }

    public ResponseSet Responses { get; }

    public BinaryMediaTypeSet BinaryMediaTypes { get; }

    /// <summary>
    /// Puts off reading a setting until routes and stages are complete. A domain needs the stages, and an unknown value that is read
    /// earlier could take the name of a backend's or an authorizer's variable.
    /// </summary>
    public void ReadLast(Action read) => _lastReads.Add(read);

    /// <param name="key">The route key.</param>
    /// <param name="declaration">Where the route is declared.</param>
    /// <param name="access">Who may call it.</param>
    /// <param name="integration">Null if the file names none.</param>
    public void AddRoute(RouteKey key, Element declaration, RouteAccess access, Integration? integration)
    {
        if (integration is null)
        {
            Routes.Add(key, declaration, access);
            return;
        }

        if (key.IsOptions && access.IsOpen && TryTakePreflightMock(key, declaration, integration))
        {
            return;
        }

        var route = Routes.Add(key, declaration, access);
        _integrations.Read(route, integration);
    }

    /// <summary>Fills in what the file left unspecified. Call it once, after all routes are added.</summary>
    public void Complete()
    {
        foreach (var mock in _preflightMocks.Complete())
        {
            _integrations.Read(Routes.Add(mock.Key, mock.Declaration, RouteAccess.Open), mock.Integration);
        }

        _integrations.Complete(Routes);
        Stages.Complete(Policy.DependsOnStage);
        foreach (var read in _lastReads)
        {
            read();
        }
    }

    private bool TryTakePreflightMock(RouteKey key, Element declaration, Integration integration) => Values.KeepsFunctions
        ? _preflightMocks.TryHold(key, declaration, integration)
        : Cors.TryReplaceRoute(key, declaration, integration);
}
