namespace ExtAuthz.Core.Apis;

/// <summary>One entry of <c>domains</c>: on this host, paths under this base path belong to this stage.</summary>
/// <param name="Host">In lower case. It may start with <c>*.</c>.</param>
/// <param name="BasePath">Empty for the root. Else it starts with a slash, and does not end in one.</param>
/// <param name="Stage">The stage that serves it.</param>
internal sealed record BasePathMapping(string Host, string BasePath, Stage Stage)
{
    /// <summary>As <c>$context.customDomain.basePathMatched</c> has it.</summary>
    public string Key { get; } = BasePath.Length == 0 ? "(none)" : BasePath[1..];
}
