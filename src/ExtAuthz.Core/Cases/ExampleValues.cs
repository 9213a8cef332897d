using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Cases;

/// <summary>A well-formed example for each <c>${env:NAME}</c> of a config, so that it can be checked and tested offline.</summary>
internal sealed partial class ExampleValues
{
    /// <summary>An address inside the example CIDR.</summary>
    public const string Address = "192.0.2.1";

    private const string Region = "us-east-1";
    private const string Account = "123456789012";
    private const string UserArn = $"arn:aws:iam::{Account}:user/example";
    private const string Policy = """{"Statement":{"Effect":"Allow","Action":"execute-api:Invoke","Resource":"*"}}""";

    private readonly OrderedDictionary<string, List<Use>> _usesByVariable = [];

    /// <param name="root">The config as written.</param>
    public ExampleValues(Node root) => CollectUses(root, []);

    public IEnumerable<string> Variables => _usesByVariable.Keys;

    /// <summary>Null for a variable that the config does not use.</summary>
    public string? this[string variable]
    {
        get
        {
            if (!_usesByVariable.TryGetValue(variable, out var uses, out var index))
            {
                return null;
            }

            // Stages, hosts and keys must differ from each other.
            var word = $"example{index + 1}";
            return uses.Select(use => ExampleFor(use, word)).OfType<string>().FirstOrDefault(word);
        }
    }

    /// <summary>True if the variable only says where a backend or a function is. Test cases call neither.</summary>
    public bool IsUnusedOffline(string variable) => _usesByVariable.TryGetValue(variable, out var uses) && uses.TrueForAll(IsCallTarget);

    private static bool IsCallTarget(Use use) =>
        use.Path is ["integrations", _, "url" or "function"] or ["authorizers", _, "url" or "function" or "endpoint"];

    /// <summary>Null where any word will do.</summary>
    private static string? ExampleFor(Use use, string word)
    {
        if (use.Before.StartsWith("arn:", StringComparison.Ordinal))
        {
            return ArnField(use);
        }

        if (use.Path.Contains("Condition") && use.Path.Length > 2)
        {
            return ConditionValue(use, conditionOperator: use.Path[^2]);
        }

        return use.Path.LastOrDefault() switch
        {
            "url" or "issuer" or "endpoint" or "allowOrigins" => UrlPart(use, word),
            "userPoolId" => PoolIdPart(use),
            "inCidr" => CidrPart(use),
            "region" => Region,
            "accountId" or "AWS" => Account,
            "arn" => UserArn,
            "policy" => Policy,
            "value" => $"{word}-of-a-long-api-key",
            "rate" or "burst" or "limit" or "resultTtl" => "100",
            "period" => "day",
            "payloadFormatVersion" => "2.0",
            "algorithms" => "RS256",
            "allowMethods" => "GET",
            "Effect" => "Deny",
            "Principal" or "Action" => "*",
            _ => null,
        };
    }

    // arn:PARTITION:SERVICE:REGION:ACCOUNT:RESOURCE
    private static string? ArnField(Use use) => use.Before.Count(character => character == ':') switch
    {
        1 => "aws",
        3 => Region,
        4 => Account,
        _ => null,
    };

    private static string? ConditionValue(Use use, string conditionOperator) => conditionOperator switch
    {
        _ when conditionOperator.Contains("IpAddress") => CidrPart(use),
        _ when conditionOperator.Contains("Arn") => UserArn,
        _ when conditionOperator.Contains("Numeric") => "100",
        _ when conditionOperator.Contains("Date") => "2030-01-01T00:00:00Z",
        _ when conditionOperator.Contains("Bool") || conditionOperator == "Null" => "true",
        _ => null,
    };

    private static string? UrlPart(Use use, string word)
    {
        if (use.Before.Length == 0)
        {
            return use.After.StartsWith("://", StringComparison.Ordinal) ? "https" : $"https://{word}.example";
        }

        if (use.Before.EndsWith(':'))
        {
            return "8443";
        }

        return EndsWithPort().IsMatch(use.Before) ? $"/{word}" : null;
    }

    private static string? PoolIdPart(Use use)
    {
        if (use.Before.Length > 0)
        {
            return null;
        }

        return use.After.StartsWith('_') ? Region : $"{Region}_Example";
    }

    private static string CidrPart(Use use)
    {
        if (use.Before.EndsWith('/'))
        {
            return "24";
        }

        // An octet, as in `10.${N}.0.0/16`.
        if (use.Before.Length > 0 || use.After.StartsWith('.'))
        {
            return "0";
        }

        return use.After.StartsWith('/') ? "192.0.2.0" : "192.0.2.0/24";
    }

    private void CollectUses(Node node, string[] path)
    {
        if (node is MappingNode mapping)
        {
            foreach (var entry in mapping.Entries)
            {
                CollectUses(entry.Key, []);
                CollectUses(entry.Value, [.. path, entry.Key.Text]);
            }
        }
        else if (node is SequenceNode list)
        {
            foreach (var item in list.Items)
            {
                CollectUses(item, path);
            }
        }
        else
        {
            CollectUses(((ScalarNode)node).Text, path);
        }
    }

    private void CollectUses(string text, string[] path)
    {
        // Each placeholder becomes a NUL, which leaves the literal text around it to be looked at.
        List<string> variables = [];
        var literals = Placeholders.Fill(text.Replace('\0', ' '), NoteVariable, forTemplate: false).Split('\0');
        var before = "";
        foreach (var (index, variable) in variables.Index())
        {
            before = Shorten(before + literals[index]);
            if (variable.Length > 0)
            {
                _usesByVariable.TryAdd(variable, []);
                _usesByVariable[variable].Add(new Use(path, before, literals[index + 1]));
            }

            before += "x";
        }

        string NoteVariable(string kind, string? name)
        {
            variables.Add(kind == "env" ? name ?? "" : "");
            return "\0";
        }
    }

    // Only the start and the end are looked at. Keeping all of it would be quadratic in a value with many variables.
    private static string Shorten(string text) => text.Length <= 200 ? text : text[..100] + text[^100..];

    [GeneratedRegex(@":[0-9]+\z")]
    private static partial Regex EndsWithPort();

    /// <summary>One occurrence of a variable: the keys of its setting, and the text before and after it.</summary>
    private sealed record Use(string[] Path, string Before, string After);
}
