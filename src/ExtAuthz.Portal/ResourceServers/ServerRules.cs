using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Portal.ResourceServers;

/// <summary>Cognito's limits on resource servers, checked before any call so that the message can name the field.</summary>
internal static partial class ServerRules
{
    private const int MaxScopes = 100;
    private const int MaxTextLength = 256;

    /// <summary>A name that Cognito takes, for an identifier such as a URL.</summary>
    public static string NameFrom(string identifier) => NotInName().Replace(identifier, "-");

    /// <summary>Reads one scope from each line: its name, and after a space its description.</summary>
    public static List<ServerScope> ParseScopes(string text)
    {
        List<ServerScope> scopes = [];
        foreach (var line in text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            var words = line.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries);
            scopes.Add(new ServerScope(words[0], ScopeDescription: words[^1]));
        }

        return scopes;
    }

    /// <param name="server">As it would be after the change.</param>
    /// <param name="added">Its new scopes. Those that Cognito already holds are not judged.</param>
    /// <exception cref="ProblemException">Cognito would reject the server, or no client could have one of its scopes.</exception>
    public static void Check(ResourceServer server, IEnumerable<ServerScope> added)
    {
        Require(
            ScopeName.HasValidCharactersAndLength(server.Identifier),
            $"An identifier has 1 to {ScopeName.MaxLength} ASCII characters, without spaces, double quotes or backslashes.");
        Require(
            server.Name.Length is > 0 and <= MaxTextLength && !NotInName().IsMatch(server.Name),
            $"A name has up to {MaxTextLength} characters: A to Z, digits, spaces and `_+=,.@-`.");
        Require(server.Scopes.Count <= MaxScopes, $"{SafeText.Quote(server.Identifier)} would have more than {MaxScopes} scopes.");
        foreach (var scope in added)
        {
            var quoted = SafeText.Quote(scope.ScopeName);
            Require(!scope.ScopeName.Contains('/'), $"The scope {quoted} has a slash. Write only the part after the identifier.");
            Require(!scope.ScopeName.Contains(','), $"The scope {quoted} has a comma, like a list. Write one scope on each line.");
            Require(
                ScopeName.Parse($"{server.Identifier}/{scope.ScopeName}") is not null,
                $"The scope {quoted} must be ASCII without double quotes or backslashes, and with its identifier fit in 256 characters.");
            Require(scope.ScopeDescription.Length <= MaxTextLength, $"The description of {quoted} has over {MaxTextLength} characters.");
            Require(server.Scopes.Count(other => other.ScopeName == scope.ScopeName) == 1, $"The scope {quoted} would be there twice.");
        }
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new ProblemException(Problem.Invalid(message));
        }
    }

    [GeneratedRegex(@"[^A-Za-z0-9_\s+=,.@-]+", RegexOptions.ECMAScript)]
    private static partial Regex NotInName();
}
