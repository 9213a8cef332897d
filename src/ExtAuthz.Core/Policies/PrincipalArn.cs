namespace ExtAuthz.Core.Policies;

/// <summary>The ARN of a root, user, role or session. <paramref name="Path"/> is its last field, split at slashes.</summary>
internal sealed record PrincipalArn(string Text, string Partition, string Account, string[] Path)
{
    public bool IsRoot => Path is ["root"];

    public string? UserName => Path is ["user", _, ..] ? Path[^1] : null;

    /// <summary>AWS gives a session its role's ARN as <c>aws:PrincipalArn</c>.</summary>
    public string RoleOrSelf => IsSession ? $"arn:{Partition}:iam::{Account}:role/{Path[1]}" : Text;

    /// <summary>The value of <c>aws:PrincipalType</c>. Null if the ARN is not a principal's.</summary>
    public string? Type => Path[0] switch
    {
        "root" => "Account",
        "user" => "User",
        "role" or "assumed-role" => "AssumedRole",
        "federated-user" => "FederatedUser",
        _ => null,
    };

    /// <summary>A policy's principal covers a caller if these overlap the caller's <see cref="NamesAsCaller"/>.</summary>
    public string[] NamesInPolicy => IsRole ? [Text, SessionsOf(roleName: Path[^1])] : [Text];

    public string[] NamesAsCaller => IsSession ? [Text, SessionsOf(roleName: Path[1])] : [Text];

    private bool IsRole => Path is ["role", _, ..];

    private bool IsSession => Path is ["assumed-role", _, _];

    public static PrincipalArn? Parse(string? text)
    {
        if (text?.Split(':', 6) is not ["arn", var partition, "iam" or "sts", "", var account, var resource] || resource.Length == 0)
        {
            return null;
        }

        return new PrincipalArn(text, partition, account, resource.Split('/'));
    }

    // A session's ARN has its role's name but not the role's path. The name is unique in the account.
    private string SessionsOf(string roleName) => $"sessions of {Partition}:{Account}:{roleName}";
}
