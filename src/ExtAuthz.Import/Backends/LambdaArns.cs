using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Backends;

/// <summary>Extracts a Lambda function's ARN and name.</summary>
internal static partial class LambdaArns
{
    private const string NameSeparator = ":function:";

    /// <param name="uri">An invocation URI, or the ARN itself.</param>
    /// <param name="values">Knows the markers in it.</param>
    public static string FromUri(string uri, DeploymentValues values)
    {
        var invocation = InvocationUri().Match(uri);
        var arn = invocation.Success ? invocation.Groups["arn"].Value : uri;
        var parts = arn.Split(NameSeparator);
        if (parts.Length != 2)
        {
            return arn;
        }

        // The marker of one of the template's functions already stands for the whole ARN.
        var start = values.Split(parts[1]).First();
        var startsWithResource = start.Literal.Length == 0 && start.Unknown?.ResourceId is not null;
        return startsWithResource ? parts[1] : arn;
    }

    public static string FunctionName(string arn, DeploymentValues values)
    {
        var qualifiedName = arn.Split(NameSeparator)[^1];
        var name = qualifiedName.Split(':')[0];
        return Names.WithoutArnSuffix(values.Display(name));
    }

    [GeneratedRegex(@"\A(?:arn:[a-z-]+:lambda:[a-z0-9-]+:[0-9]{12}:function:)?[A-Za-z0-9_-]+(?::[A-Za-z0-9_$-]+)?\z")]
    public static partial Regex ArnOrNameSyntax();

    [GeneratedRegex(@":lambda:path/+[^/]+/functions/(?<arn>.+?)(?:/invocations|/response-streaming-invocations)?\s*\z")]
    private static partial Regex InvocationUri();
}
