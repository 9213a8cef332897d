using System.Globalization;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Portal.Clients;

/// <summary>Turns what a user typed into a client's name.</summary>
internal static partial class ClientNaming
{
    /// <exception cref="ProblemException">It cannot be a name.</exception>
    public static ClientName Parse(string portal, string team, string typed)
    {
        // A page shows any run of spaces as one, so two names would look the same.
        var label = Spaces().Replace(typed, " ").Trim();
        if (label.Length == 0)
        {
            throw new ProblemException(Problem.Invalid("Give the client a name."));
        }

        if (SafeText.OneLine(label) != label)
        {
            throw new ProblemException(Problem.Invalid($"The name {SafeText.Quote(label)} has an invisible character. Remove it."));
        }

        var name = new ClientName(portal, team, label);
        if (name.Encoded.Length > ClientName.MaxLength)
        {
            throw new ProblemException(Problem.Invalid(DescribeWhatFits(name)));
        }

        return name;
    }

    private static string DescribeWhatFits(ClientName name)
    {
        var fitting = "";
        var characters = StringInfo.GetTextElementEnumerator(name.Label);
        while (characters.MoveNext())
        {
            var longer = name with { Label = fitting + characters.GetTextElement() };
            if (longer.Encoded.Length > ClientName.MaxLength)
            {
                break;
            }

            fitting = longer.Label;
        }

        var room = ClientName.MaxLength - (name with { Label = "" }).Encoded.Length;
        return $"The name is too long for Cognito. This much of it fits: {SafeText.Quote(fitting)}. "
            + $"There is room for {room} characters from A to Z, or {room / 6} accented, Greek or Cyrillic ones, "
            + $"or {room / 9} Chinese, Japanese or Korean ones.";
    }

    [GeneratedRegex(@"\p{Zs}+")]
    private static partial Regex Spaces();
}
