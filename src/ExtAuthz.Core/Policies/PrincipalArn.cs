namespace ExtAuthz.Core.Policies;

/// <summary>The ARN of an account's root, a user, a role or a session, and what follows from it.</summary>
internal sealed record PrincipalArn(string Text, string Partition, string Account, string[] Path)
{
    public bool IsRoot => Path is ["root"];

    public string? UserName => Path is ["user", .., var name] ? name : null;

    /// <summary>A role's name is unique in its account, and a session's ARN has the name but not the role's path.</summary>
    public string? RoleName => Path switch
    {
        ["role", .., var name] => name,
        ["assumed-role", var name, _] => name,
        _ => null,
    };

    /// <summary>AWS gives a session its role's ARN as <c>aws:PrincipalArn</c>.</summary>
    public string RoleOrSelf => Path is ["assumed-role", var name, _] ? $"arn:{Partition}:iam::{Account}:role/{name}" : Text;

    public string? Type => Path[0] switch
    {
        "root" => "Account",
        "user" => "User",
        "role" or "assumed-role" => "AssumedRole",
        "federated-user" => "FederatedUser",
        _ => null,
    };

    public static PrincipalArn? Parse(string? text) =>
        text?.Split(':', 6) is ["arn", var partition, "iam" or "sts", "", var account, { Length: > 0 } resource]
            ? new PrincipalArn(text, partition, account, resource.Split('/'))
            : null;
}
