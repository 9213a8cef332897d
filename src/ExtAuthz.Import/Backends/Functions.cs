using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Backends;

/// <summary>Finds the Lambda function in an invocation URI.</summary>
internal static partial class Functions
{
    public static string Arn(string uri, DeploymentValues values)
    {
        var arn = Invocation().Match(uri) is { Success: true } match ? match.Groups[1].Value : uri;

        // A function of the template stands for its whole ARN already.
        return arn.Split(":function:") is [_, var name] && values.Parts(name).First() is ("", { Resource: not null }) ? name : arn;
    }

    public static string Name(string arn, DeploymentValues values) =>
        Names.WithoutArn(values.Show(arn.Split(":function:")[^1].Split(':')[0]));

    [GeneratedRegex(@"\A(?:arn:[a-z-]+:lambda:[a-z0-9-]+:[0-9]{12}:function:)?[A-Za-z0-9_-]+(?::[A-Za-z0-9_$-]+)?\z")]
    public static partial Regex Syntax();

    [GeneratedRegex(@":lambda:path/+[^/]+/functions/(.+?)(?:/invocations|/response-streaming-invocations)?\s*\z")]
    private static partial Regex Invocation();
}
