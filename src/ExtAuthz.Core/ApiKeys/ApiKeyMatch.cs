using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>A request's valid key. Without one, it has a denial if the route requires a key, and is otherwise empty.</summary>
internal readonly record struct ApiKeyMatch(ApiKey? Key, CallerApiKey? Caller, Denial? Denial);
