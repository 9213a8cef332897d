using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Domains;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Sam;

/// <summary>Reads the <c>Domain</c> of a SAM API, which maps each of its base paths to the API's stage.</summary>
internal static class SamDomain
{
    public static void Read(Api api, Element domain, string stageName) => api.Report.NoteErrors(DomainSet.LeftOut, () =>
    {
        if (domain["EndpointConfiguration"] is { KnownText: "PRIVATE" } endpoint)
        {
            throw DomainSet.PrivateDomainError(endpoint);
        }

        var domainName = domain.Required("DomainName");
        var basePaths = domain["BasePath"]?.Items ?? [];
        foreach (var basePath in basePaths.DefaultIfEmpty(domainName.WithText("")))
        {
            api.Report.NoteErrors(DomainSet.LeftOut, () => api.Domains.Add(domainName, KeyOf(api, domain, basePath), stageName, basePath));
        }
    });

    // By default SAM keeps only the letters and digits of a REST API's base path.
    private static string KeyOf(Api api, Element domain, Element basePath)
    {
        var text = basePath.KnownText;
        if (api.Kind != ApiKind.Rest || domain["NormalizeBasePath"]?.IsTrue == false)
        {
            return text;
        }

        var key = string.Concat(text.Where(char.IsLetterOrDigit));
        if (key != text.Trim('/'))
        {
            basePath.AddNote($"the base path {SafeText.Quote(text)} became {SafeText.Quote(key)}, as SAM deploys it");
        }

        return key;
    }
}
