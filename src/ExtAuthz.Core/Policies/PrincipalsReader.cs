using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_elements_principal.html.</summary>
internal static class PrincipalsReader
{
    private const int AccountIdLength = 12;

    // Only AWS principals can sign a request here, so the other kinds match no caller.
    private static readonly string[] Kinds = ["AWS", "Service", "Federated", "CanonicalUser"];

    public static Principals Read(PolicyJson reader, NegatableElement element, Effect effect)
    {
        var values = ReadAwsPrincipals(reader, element);
        HashSet<string> accounts = [];
        HashSet<string> identities = [];
        foreach (var value in values.Where(value => value != "*"))
        {
            if (IsAccountId(value))
            {
                accounts.Add(value);
                continue;
            }

            var arn = ParseArn(value, element.Name);
            if (arn.IsRoot)
            {
                accounts.Add(arn.Account);
            }
            else
            {
                identities.UnionWith(arn.NamesInPolicy);
            }
        }

        return new Principals
        {
            IsEveryone = values.Contains("*"),
            Accounts = accounts,
            Identities = identities,
            IsNegated = element.IsNegated,

            // As on AWS, exempting an account from a Deny does not exempt its users and roles.
            AccountsIncludeMembers = !element.IsNegated || effect == Effect.Allow,
        };
    }

    private static bool IsAccountId(string value) => value.Length == AccountIdLength && value.All(char.IsAsciiDigit);

    private static PrincipalArn ParseArn(string value, string elementName)
    {
        var arn = PrincipalArn.Parse(value);
        if (arn?.Type is null || !IsAccountId(arn.Account) || value.AsSpan().ContainsAny("*?$"))
        {
            throw new PolicyException($"{elementName} takes *, an account's 12 digits, or a principal's ARN without wildcards");
        }

        return arn;
    }

    private static string[] ReadAwsPrincipals(PolicyJson reader, NegatableElement element)
    {
        if (element.Json.ValueKind == JsonValueKind.String && element.Json.ValueEquals("*"))
        {
            return ["*"];
        }

        if (element.Json.ValueKind != JsonValueKind.Object)
        {
            throw new PolicyException($"{element.Name} must be * or an object such as {{\"AWS\": ARN}}");
        }

        var valuesByKind = reader.Elements(element.Json, element.Name, Kinds)
            .ToDictionary(kind => kind.Key, kind => reader.Strings(kind.Value, element.Name));
        if (valuesByKind.Values.All(values => values.Length == 0))
        {
            throw new PolicyException($"{element.Name} is empty");
        }

        return valuesByKind.GetValueOrDefault("AWS", []);
    }
}
