using System.Text.Json;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Rules;

/// <summary>A value that a rule compares, with the variable that gave it. The variable tells how it may be read as a list.</summary>
internal readonly record struct RuleValue(Value Value, Variable? Variable)
{
    // Users choose many of these themselves, so `[admin]` as a user name must stay one name.
    private static readonly HashSet<string> SingleValuedClaims = new(StringComparer.OrdinalIgnoreCase)
    {
        "sub", "iss", "client_id", "azp", "email", "phone_number", "name", "given_name", "middle_name", "family_name", "nickname",
        "preferred_username", "username", "cognito:username", "upn", "unique_name", "profile", "picture", "website", "address",
    };

    // The same holds for `user_name`, `orgName`, `custom:email` and the like.
    private static readonly string[] SingleValuedEndings = ["name", "mail", "address", "login", "user"];

    public bool IsArray => Value.Json.ValueKind == JsonValueKind.Array;

    public bool IsSingleValuedClaim => Variable is { IsClaim: true } && SingleValuedClaims.Contains(Variable.Name);

    public static RuleValue Read(Template template, CheckContext context) => new(template.Read(context), template.Single);

    /// <summary>The text, or each text of an array. Null for nothing, an object or a nested list.</summary>
    public List<string>? Texts()
    {
        if (!IsArray)
        {
            return Value.Scalar is { } text ? [text] : null;
        }

        List<string> texts = [];
        foreach (var element in Value.Json.EnumerateArray())
        {
            if (new Value(element).Scalar is not { } text)
            {
                return null;
            }

            texts.Add(text);
        }

        return texts;
    }

    /// <summary>
    /// The items that the value certainly has, for tests that grant. One value is a list of one, since some issuers write a list
    /// only for two or more. An item of an array is never split.
    /// </summary>
    public List<string>? Items()
    {
        if (IsArray || Value.Scalar is not { } text)
        {
            return Texts();
        }

        if (Variable is { IsSpacedList: true })
        {
            return [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        }

        // Only an issuer's or a function's word makes a list: the backend would read a client's `[a, b]` as one text.
        var mayHoldList = Variable is { IsClaim: true } && !IsSingleValuedClaim && !HasSingleValuedEnding(Variable.Name);
        return (mayHoldList ? ListInText.Parse(text) : null) ?? [text];
    }

    /// <summary>The items, and the whole text too, which a rule may name as it is.</summary>
    public HashSet<string>? ItemsAndWhole()
    {
        var items = Items()?.ToHashSet();
        if (Variable is not { IsSpacedList: true } && Value.Scalar is { } whole)
        {
            items?.Add(whole);
        }

        return items;
    }

    private static bool HasSingleValuedEnding(string name) =>
        Array.Exists(SingleValuedEndings, ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
