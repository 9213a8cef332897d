namespace ExtAuthz.Core.Policies;

/// <summary>A policy that cannot be evaluated. The message quotes no value, since a function may have copied a secret there.</summary>
internal sealed class PolicyException(string message) : Exception(message)
{
    /// <summary>System.Text.Json throws <see cref="InvalidOperationException"/> for half a surrogate pair or invalid UTF-8.</summary>
    public static PolicyException NotUnicode() => new("the policy has a string that is not valid Unicode");

    public PolicyException InStatement(int number) => new($"statement {number}: {Message}");
}
