using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Policies;

/// <summary>
/// Rewrites a policy's resources so that they do not depend on the API's id, partition, region and account. Those may change with the
/// move, and a Deny that kept the old ones would never match.
/// </summary>
internal sealed class PolicyResources(ApiDeclaration api)
{
    /// <summary>API Gateway's short form for the API's own ARN.</summary>
    public const string OwnApiPrefix = "execute-api:/";

    private readonly Dictionary<string, string> _ownArnFields = [];

    /// <summary>True if a resource covers less than the whole API, so that the stage's name matters.</summary>
    public bool DependsOnStage { get; private set; }

    public string Rewrite(string resource, Element declaration)
    {
        var fields = resource.Split(':', 6);
        if (fields.Length >= 3 && fields[0] == "arn" && fields[2] == "execute-api")
        {
            resource = RewriteArn(resource, fields, declaration);
        }
        else if (!resource.StartsWith(OwnApiPrefix, StringComparison.Ordinal) && !api.Values.IsKnown(resource))
        {
            resource = RewriteUnknownArn(resource, declaration);
        }

        var lastField = resource[(resource.LastIndexOf(':') + 1)..];
        DependsOnStage |= lastField.Trim('*', '/').Length > 0;
        return resource;
    }

    // arn:PARTITION:execute-api:REGION:ACCOUNT:ID/STAGE/METHOD/PATH
    private string RewriteArn(string arn, string[] fields, Element declaration)
    {
        if (fields.ElementAtOrDefault(3) is { } region and not "*")
        {
            CheckIsOwn("region", region, api.DeployedRegion, declaration);
        }

        if (fields.ElementAtOrDefault(4) is { } account and not "*")
        {
            CheckIsOwn("account", account, deployedValue: null, declaration);
        }

        if (fields.Length == 6)
        {
            return RewriteIdAndPath(fields[5], declaration);
        }

        // A final wildcard covers the missing fields.
        var endsWithWildcard = fields.Length > 3 && arn.EndsWith('*') && !arn.Contains('/');
        return endsWithWildcard ? RewriteIdAndPath("*", declaration) : arn;
    }

    private string RewriteIdAndPath(string idAndPath, Element declaration)
    {
        var parts = idAndPath.Split('/', 2);
        var id = parts[0];
        if (id == "*")
        {
            return $"arn:*:execute-api:*:*:{idAndPath}";
        }

        if (parts.Length == 2)
        {
            CheckIsOwn("id", id, api.DeployedId, declaration);
            return OwnApiPrefix + parts[1];
        }

        if (id.EndsWith('*'))
        {
            CheckIsOwn("id", id[..^1], api.DeployedId, declaration);
            return OwnApiPrefix + "*";
        }

        throw declaration.Error("this resource names an API but no route, so it matches nothing", "end it with `/*`");
    }

    // One unknown value followed by a path, such as Terraform's `${execution_arn}/*`.
    private string RewriteUnknownArn(string resource, Element declaration)
    {
        var parts = api.Values.Split(resource).ToList();
        if (parts.Count != 2 || parts[0].Literal.Length > 0 || !parts[1].Literal.StartsWith('/'))
        {
            throw declaration.UnknownValueError(parts[0].Unknown!);
        }

        return RewriteIdAndPath(resource, declaration);
    }

    // A policy that names one API names its own. If it names two, an Allow for the other would start to apply to this one.
    private void CheckIsOwn(string field, string value, string? deployedValue, Element declaration)
    {
        _ownArnFields.TryAdd(field, deployedValue ?? value);
        var hasWildcard = value.AsSpan().ContainsAny('*', '?');
        var isOtherResource = api.Values.AsUnknown(value)?.ResourceId is { } resourceId && resourceId != api.Name;
        if (value != _ownArnFields[field] || hasWildcard || isOtherResource)
        {
            throw declaration.Error(
                $"the resource policy names {SafeText.Quote(api.Values.Display(value))}, which may be another API's {field}",
                "write this API's resources as `execute-api:/STAGE/METHOD/PATH`, and remove the others");
        }
    }
}
