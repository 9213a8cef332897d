namespace ExtAuthz.Core.Policies;

/// <summary>A policy that cannot be evaluated. The message quotes no value, since a function may have copied a secret there.</summary>
internal sealed class PolicyException(string message) : Exception(message);
