using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>Compiles one policy: a resource policy when there is an <paramref name="apiArn"/>, else an identity policy.</summary>
internal sealed class PolicyReader(string? apiArn)
{
    public const int MaxStatements = 1_000;

    private const string Shorthand = "execute-api:/";

    private static readonly string[] PolicyElements = ["Version", "Id", "Statement"];
    private static readonly string[] StatementElements =
        ["Sid", "Effect", "Principal", "NotPrincipal", "Action", "NotAction", "Resource", "NotResource", "Condition"];

    private readonly PolicyJson _json = new();
    private readonly List<string> _unknownKeys = [];
    private bool _hasVariables;

    public PolicyDocument Read(JsonElement json)
    {
        try
        {
            var policy = _json.Elements(json, "the policy", PolicyElements);
            _hasVariables = (policy.TryGetValue("Version", out var version) ? _json.String(version, "Version") : null) switch
            {
                "2012-10-17" => true,
                "2008-10-17" or null => false,
                _ => throw new PolicyException("Version must be 2012-10-17 or 2008-10-17"),
            };
            var statements = policy.TryGetValue("Statement", out var list) ? ReadStatements(list)
                : throw new PolicyException("the policy has no Statement");
            return new PolicyDocument(statements, [.. _unknownKeys.Distinct(StringComparer.OrdinalIgnoreCase)], _json.Bytes);
        }
        catch (InvalidOperationException)
        {
            // How System.Text.Json reports half a surrogate pair, or bytes that are not UTF-8.
            throw new PolicyException("the policy has a string that is not valid Unicode");
        }
    }

    private static (JsonElement Value, string Name, bool IsNot) OneOf(Dictionary<string, JsonElement> statement, string name) =>
        (statement.TryGetValue(name, out var listed), statement.TryGetValue("Not" + name, out var excepted)) switch
        {
            (true, false) => (listed, name, false),
            (false, true) when excepted.ValueKind == JsonValueKind.Array && excepted.GetArrayLength() == 0 =>
                throw new PolicyException($"Not{name} is empty"),
            (false, true) => (excepted, "Not" + name, true),
            _ => throw new PolicyException($"it needs exactly one of {name} and Not{name}"),
        };

    private Statement[] ReadStatements(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.Array && json.GetArrayLength() > MaxStatements)
        {
            throw new PolicyException($"the policy has more than {MaxStatements} statements");
        }

        JsonElement[] items = json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [json];
        return [.. items.Select((item, index) =>
        {
            try
            {
                return ReadStatement(item, index + 1);
            }
            catch (PolicyException error)
            {
                throw new PolicyException($"statement {index + 1}: {error.Message}");
            }
        }).OfType<Statement>()];
    }

    // Null for a statement about other actions, which must be well formed all the same.
    private Statement? ReadStatement(JsonElement json, int number)
    {
        var statement = _json.Elements(json, "it", StatementElements);
        var effect = (statement.TryGetValue("Effect", out var value) ? _json.String(value, "Effect") : null) switch
        {
            "Allow" => PolicyVerdict.Allow,
            "Deny" => PolicyVerdict.Deny,
            _ => throw new PolicyException("Effect must be Allow or Deny"),
        };
        var principals = ReadPrincipals(statement, effect);
        var coversInvoke = CoversInvoke(statement);
        var (list, name, isNot) = OneOf(statement, "Resource");
        PolicyText[] resources = [.. _json.Strings(list, name).Select(resource => ReadResource(resource, name))];
        Condition[] conditions = statement.TryGetValue("Condition", out var block) ? [.. ReadConditions(block)] : [];
        if (!coversInvoke)
        {
            return null;
        }

        _unknownKeys.AddRange(conditions.Select(condition => condition.Key).Where(key => ConditionKeys.Find(key) is null));
        return new Statement(number, effect, principals, resources, isNot, conditions);
    }

    private Principals? ReadPrincipals(Dictionary<string, JsonElement> statement, PolicyVerdict effect)
    {
        if (apiArn is null)
        {
            return statement.ContainsKey("Principal") || statement.ContainsKey("NotPrincipal")
                ? throw new PolicyException("Principal and NotPrincipal belong in a resource policy only")
                : null;
        }

        var (value, name, isNot) = OneOf(statement, "Principal");
        return Principals.Read(_json, value, name, isNot, effect);
    }

    private bool CoversInvoke(Dictionary<string, JsonElement> statement)
    {
        var (list, name, isNot) = OneOf(statement, "Action");
        var actions = _json.Strings(list, name);
        return actions.Any(action => action != "*" && (!action.Contains(':') || action.AsSpan().ContainsAnyExceptInRange('!', '~')))
            ? throw new PolicyException($"{name} has a value that is neither * nor SERVICE:ACTION")
            : actions.Any(action => Wildcard.IsMatch(action.ToLowerInvariant(), "execute-api:invoke")) != isNot;
    }

    private PolicyText ReadResource(string resource, string name)
    {
        if (apiArn is not null && resource.StartsWith(Shorthand, StringComparison.Ordinal))
        {
            resource = $"{apiArn}/{resource[Shorthand.Length..]}";
        }

        return !ArnPattern.IsWellFormed(resource) ? throw new PolicyException($"{name} has a value that is neither * nor an ARN")
            : resource.Split(':', 4) is [_, _, var service, ..] && service.AsSpan().ContainsAny('*', '?')
                ? throw new PolicyException($"{name} has an ARN with a wildcard in its service")
            : PolicyText.Parse(resource, _hasVariables);
    }

    private IEnumerable<Condition> ReadConditions(JsonElement block) =>
        from test in _json.Members(block, "Condition")
        let what = $"the operator {PolicyJson.QuoteName(test.Key)}"
        from key in _json.Members(test.Value, what) is { Count: > 0 } keys ? keys : throw new PolicyException($"{what} has no key")
        select Condition.Parse(test.Key, key.Key, _json.Strings(key.Value, what, anyScalar: true), _hasVariables);
}
