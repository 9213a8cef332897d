using ExtAuthz.Core.Scopes;

namespace ExtAuthz.Portal.Names;

/// <summary>A custom scope of a user pool: a resource server's identifier, a slash, and a name.</summary>
internal sealed record ScopeName(string Identifier, string Name)
{
    /// <summary>Cognito's limit for an identifier, and for a whole scope on a client.</summary>
    public const int MaxLength = 256;

    /// <summary>Splits at the last slash, since an identifier may be a URL. Null if no user pool can have such a scope.</summary>
    public static ScopeName? Parse(string scope)
    {
        var slash = scope.LastIndexOf('/');
        if (slash <= 0 || slash == scope.Length - 1 || !HasValidCharactersAndLength(scope))
        {
            return null;
        }

        return new ScopeName(scope[..slash], scope[(slash + 1)..]);
    }

    public static bool HasValidCharactersAndLength(string text) =>
        text.Length is > 0 and <= MaxLength && ScopeCheck.HasValidCharacters(text);

    public override string ToString() => $"{Identifier}/{Name}";
}
