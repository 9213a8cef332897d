using System.Globalization;

namespace ExtAuthz.Core.Policies;

/// <summary>Reads a condition key's value from a request. Null when the request does not have the key.</summary>
internal delegate string? ConditionKey(IPolicyRequest request);

/// <summary>
/// The condition keys that a request can have outside AWS. Each has one value at most.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_condition-keys.html.
/// </summary>
internal static class ConditionKeys
{
    private static readonly Dictionary<string, ConditionKey> Keys = new(StringComparer.OrdinalIgnoreCase)
    {
        ["aws:SourceIp"] = request => request.SourceIp,
        ["aws:CurrentTime"] = request => request.Now.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        ["aws:EpochTime"] = request => request.Now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
        ["aws:SecureTransport"] = request => request.SecureTransport ? "true" : "false",
        ["aws:UserAgent"] = request => request.UserAgent,
        ["aws:Referer"] = request => request.Referer,
        ["aws:PrincipalArn"] = request => PrincipalArn.Parse(request.PrincipalArn)?.RoleOrSelf ?? request.PrincipalArn,
        ["aws:PrincipalAccount"] = request => request.PrincipalArn is { } arn ? PrincipalArn.Parse(arn)?.Account : "anonymous",
        ["aws:PrincipalType"] = request => request.PrincipalArn is { } arn ? PrincipalArn.Parse(arn)?.Type : "Anonymous",
        ["aws:username"] = request => PrincipalArn.Parse(request.PrincipalArn)?.UserName,
    };

    public static ConditionKey? Find(string name) => Keys.GetValueOrDefault(name);
}
