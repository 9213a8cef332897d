namespace ExtAuthz.Core.ApiKeys;

internal enum ApiKeySource
{
    /// <summary>The function's <c>usageIdentifierKey</c> if it returned one, else the header.</summary>
    Either,
    Header,
    Authorizer,
}
