using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Cors;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Apis;

/// <summary>
/// Under <c>--keep-functions</c>, holds back the open mocks that answer CORS preflights until all are known. They stay routes if all
/// are constant. Otherwise all become <c>api.cors</c>, which would replace the headers of any that stayed.
/// </summary>
internal sealed class PreflightMocks(CorsSettings cors, ImportReport report)
{
    private readonly List<PreflightMock> _mocks = [];

    /// <summary>False unless the integration is a mock that responds with CORS headers.</summary>
    public bool TryHold(RouteKey key, Element declaration, Integration integration)
    {
        if (MockPreflights.Read(integration) is null)
        {
            return false;
        }

        _mocks.Add(new PreflightMock(key, declaration, integration));
        return true;
    }

    /// <summary>Returns those that stay routes.</summary>
    public List<PreflightMock> Complete()
    {
        if (!cors.IsSet && _mocks.TrueForAll(IsConstant))
        {
            return _mocks;
        }

        foreach (var mock in _mocks)
        {
            cors.TryReplaceRoute(mock.Key, mock.Declaration, mock.Integration);
        }

        return [];
    }

    private bool IsConstant(PreflightMock mock) =>
        report.NoteErrors("CORS mocks became `api.cors`, since one cannot be kept", () => MockIntegrationReader.Read(mock.Integration));
}

internal sealed record PreflightMock(RouteKey Key, Element Declaration, Integration Integration);
