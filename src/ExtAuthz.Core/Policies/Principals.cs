using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>A statement's <c>Principal</c> or <c>NotPrincipal</c>.</summary>
internal sealed class Principals(bool everyone, string[] accounts, PrincipalArn[] arns, bool isNot, bool accountsCoverMembers)
{
    // Only AWS principals can sign a request here, so the other kinds name nobody.
    private static readonly string[] Kinds = ["AWS", "Service", "Federated", "CanonicalUser"];

    public static Principals Read(PolicyJson reader, JsonElement json, string name, bool isNot, PolicyVerdict effect)
    {
        var values = ReadValues(reader, json, name);
        PrincipalArn[] arns = [.. values.Where(value => value != "*" && !IsAccount(value)).Select(value =>
            PrincipalArn.Parse(value) is { Type: not null } arn && IsAccount(arn.Account) && !value.AsSpan().ContainsAny("*?$")
                ? arn
                : throw new PolicyException($"{name} takes *, an account's 12 digits, or a principal's ARN without wildcards"))];
        string[] accounts = [.. values.Where(IsAccount), .. arns.Where(arn => arn.IsRoot).Select(arn => arn.Account)];

        // As on AWS, excepting an account from a Deny does not except its users and roles.
        return new Principals(values.Contains("*"), accounts, arns, isNot, accountsCoverMembers: !isNot || effect == PolicyVerdict.Allow);
    }

    public bool Covers(string? principalArn) => (everyone || (PrincipalArn.Parse(principalArn) is { } caller && Lists(caller))) != isNot;

    private static bool IsAccount(string value) => value.Length == 12 && value.All(char.IsAsciiDigit);

    private static string[] ReadValues(PolicyJson reader, JsonElement json, string name)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            return json.ValueKind == JsonValueKind.String && json.ValueEquals("*")
                ? ["*"]
                : throw new PolicyException($"{name} must be * or an object such as {{\"AWS\": ARN}}");
        }

        var kinds = reader.Elements(json, name, Kinds).ToDictionary(kind => kind.Key, kind => reader.Strings(kind.Value, name));
        return kinds.Values.All(values => values.Length == 0)
            ? throw new PolicyException($"{name} is empty")
            : kinds.GetValueOrDefault("AWS", []);
    }

    private bool Lists(PrincipalArn caller) =>
        ((accountsCoverMembers || caller.IsRoot) && accounts.Contains(caller.Account))
        || arns.Any(arn => arn.Text == caller.Text || IsSessionOf(arn, caller));

    private static bool IsSessionOf(PrincipalArn role, PrincipalArn caller) =>
        role.Path is ["role", _, ..] && caller.Path[0] == "assumed-role"
        && (role.Partition, role.Account, role.RoleName) == (caller.Partition, caller.Account, caller.RoleName);
}
