namespace ExtAuthz.Core.Functions;

/// <summary>Describes a function's own failure. Its message is left out, since it may quote a token.</summary>
internal static class FunctionErrors
{
    public const string EmulatorTimeout = "it timed out in the emulator";

    private const int MaxErrorTypeLength = 60;

    /// <summary>Lambda's emulator reports a timeout as plain text, with status 200.</summary>
    public static bool IsEmulatorTimeout(ReadOnlySpan<byte> answer) => answer.StartsWith("Task timed out"u8);

    public static string Describe(string? errorType)
    {
        var name = errorType is not null && LooksLikeTypeName(errorType) ? errorType : "an error";
        return $"it raised {name}; its own log has the message";
    }

    private static bool LooksLikeTypeName(string name) =>
        name.Length <= MaxErrorTypeLength && name.All(character => char.IsAsciiLetter(character) || character is '.' or '_');
}
