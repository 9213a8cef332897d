namespace ExtAuthz.Core.Functions;

/// <summary>What a function returned or threw.</summary>
/// <param name="Body">The returned value, or Lambda's description of the error.</param>
/// <param name="IsFlaggedAsError">True if <c>x-amz-function-error</c> was set. Lambda's emulator never sets it.</param>
internal sealed record FunctionResponse(byte[] Body, bool IsFlaggedAsError);
