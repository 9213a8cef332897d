using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Finds the API key that a request carries, and checks that it is valid for the stage.</summary>
internal sealed class ApiKeyLookup(ApiKeySource source, IReadOnlyList<ApiKey> apiKeys)
{
    private const string HeaderName = "x-api-key";

    private readonly Dictionary<string, ApiKey> _keysByHash = apiKeys.ToDictionary(key => key.Sha256);

    /// <summary>A REST API also meters a valid key on a route that requires none, as API Gateway does.</summary>
    public static bool ReadsKey(ApiType apiType, Route route) => route.Access.ApiKeyRequired || apiType == ApiType.Rest;

    public ApiKeyMatch Find(CheckContext context, Route route)
    {
        if (!ReadsKey(context.Api.Type, route))
        {
            return default;
        }

        var value = ReadValue(context);
        if (string.IsNullOrEmpty(value))
        {
            var fromAuthorizer = source == ApiKeySource.Authorizer;
            return NoKey(route, fromAuthorizer ? "the function gave no usageIdentifierKey" : $"the request has no {HeaderName} header");
        }

        context.Explanation?.Credentials.Add(value);
        if (!_keysByHash.TryGetValue(ApiKey.Hash(value), out var key))
        {
            return NoKey(route, "the API key is not among apiKeys");
        }

        if (!key.Enabled)
        {
            return NoKey(route, $"the API key {SafeText.Quote(key.Name)} is disabled");
        }

        if (!key.Plan.Covers(context.Stage!.Name))
        {
            return NoKey(route, $"the plan of {SafeText.Quote(key.Name)} does not cover this stage");
        }

        return new ApiKeyMatch(key, new CallerApiKey(key.Name, value), Denial: null);
    }

    private static ApiKeyMatch NoKey(Route route, string detail)
    {
        var denial = route.Access.ApiKeyRequired ? new Denial(Reason.BadApiKey, detail) : null;
        return new ApiKeyMatch(Key: null, Caller: null, denial);
    }

    private string? ReadValue(CheckContext context) => source switch
    {
        ApiKeySource.Header => context.Request.Headers[HeaderName],
        ApiKeySource.Authorizer => context.Identity?.UsageIdentifierKey,
        ApiKeySource.Either => context.Identity?.UsageIdentifierKey ?? context.Request.Headers[HeaderName],
    };
}
