namespace ExtAuthz.Terminal;

internal static class ExitCode
{
    public const int Ok = 0;

    /// <summary>The explained request was denied, or a test case failed.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;
}
