using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Finds the API key that a request carries, and checks that it is valid for the stage.</summary>
internal sealed class ApiKeyLookup(ApiKeySource source, IReadOnlyList<ApiKey> apiKeys)
{
    private readonly Dictionary<string, ApiKey> _keysByHash = apiKeys.ToDictionary(key => key.Sha256);

    public ApiKeyMatch Find(CheckContext context)
    {
        var value = ReadValue(context);
        if (string.IsNullOrEmpty(value))
        {
            return Invalid(source == ApiKeySource.Authorizer
                ? "the function gave no usageIdentifierKey"
                : "the request has no x-api-key header");
        }

        if (!_keysByHash.TryGetValue(ApiKey.Hash(value), out var key))
        {
            return Invalid("the API key is not among apiKeys");
        }

        if (!key.Enabled)
        {
            return Invalid($"the API key {SafeText.Quote(key.Name)} is disabled");
        }

        if (!key.Plan.Covers(context.Stage!.Name))
        {
            return Invalid($"the plan of {SafeText.Quote(key.Name)} does not cover this stage");
        }

        return new ApiKeyMatch(key, Denial: null);
    }

    private static ApiKeyMatch Invalid(string detail) => new(Key: null, new Denial(Reason.BadApiKey, detail));

    private string? ReadValue(CheckContext context) => source switch
    {
        ApiKeySource.Header => context.Request.Headers["x-api-key"],
        ApiKeySource.Authorizer => context.Identity?.UsageIdentifierKey,
        ApiKeySource.Either => context.Identity?.UsageIdentifierKey ?? context.Request.Headers["x-api-key"],
    };
}

/// <summary>A valid key, or the reason why the request has none.</summary>
internal readonly record struct ApiKeyMatch(ApiKey? Key, Denial? Denial);
