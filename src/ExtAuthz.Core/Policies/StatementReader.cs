using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>Compiles the statements of one policy. <paramref name="apiArn"/> is null for an identity policy.</summary>
internal sealed class StatementReader(PolicyJson reader, string? apiArn, bool allowsVariables)
{
    public static readonly string[] Elements =
        ["Sid", "Effect", "Principal", "NotPrincipal", "Action", "NotAction", "Resource", "NotResource", "Condition"];

    private const string ApiArnShorthand = "execute-api:/";

    public Statement Read(JsonElement json, int number)
    {
        try
        {
            return ReadElements(reader.Elements(json, "it", Elements), number);
        }
        catch (PolicyException error)
        {
            throw error.InStatement(number);
        }
    }

    /// <summary>Finds the one of <c>NAME</c> and <c>NotNAME</c> that the statement has.</summary>
    private static NegatableElement FindNegatable(Dictionary<string, JsonElement> elements, string name)
    {
        var hasPositive = elements.TryGetValue(name, out var positive);
        var hasNegated = elements.TryGetValue("Not" + name, out var negated);
        if (hasPositive == hasNegated)
        {
            throw new PolicyException($"it needs exactly one of {name} and Not{name}");
        }

        if (hasPositive)
        {
            return new NegatableElement(name, positive, IsNegated: false);
        }

        if (PolicyJson.OneOrMany(negated).Length == 0)
        {
            throw new PolicyException($"Not{name} is empty");
        }

        return new NegatableElement("Not" + name, negated, IsNegated: true);
    }

    private Statement ReadElements(Dictionary<string, JsonElement> elements, int number)
    {
        var effect = ReadEffect(elements);
        var principals = ReadPrincipals(elements, effect);
        var actions = ReadActions(elements);
        var resources = FindNegatable(elements, "Resource");
        return new Statement
        {
            Number = number,
            Effect = effect,
            Principals = principals,
            Actions = actions,
            Resources = [.. reader.Strings(resources.Json, resources.Name).Select(text => ReadResource(text, resources.Name))],
            IsNotResource = resources.IsNegated,
            Conditions = elements.TryGetValue("Condition", out var conditions) ? [.. ReadConditions(conditions)] : [],
        };
    }

    private Effect ReadEffect(Dictionary<string, JsonElement> elements)
    {
        var text = elements.TryGetValue("Effect", out var json) ? reader.String(json, "Effect") : null;
        return text switch
        {
            "Allow" => Effect.Allow,
            "Deny" => Effect.Deny,
            _ => throw new PolicyException("Effect must be Allow or Deny"),
        };
    }

    private Principals? ReadPrincipals(Dictionary<string, JsonElement> elements, Effect effect)
    {
        if (apiArn is not null)
        {
            return PrincipalsReader.Read(reader, FindNegatable(elements, "Principal"), effect);
        }

        if (elements.ContainsKey("Principal") || elements.ContainsKey("NotPrincipal"))
        {
            throw new PolicyException("Principal and NotPrincipal belong in a resource policy only");
        }

        return null;
    }

    private Actions ReadActions(Dictionary<string, JsonElement> elements)
    {
        var element = FindNegatable(elements, "Action");
        var patterns = reader.Strings(element.Json, element.Name);
        if (!patterns.All(Actions.IsWellFormed))
        {
            throw new PolicyException($"{element.Name} has a value that is neither * nor SERVICE:ACTION");
        }

        return new Actions(patterns, element.IsNegated);
    }

    private PolicyText ReadResource(string text, string elementName)
    {
        if (apiArn is not null && text.StartsWith(ApiArnShorthand, StringComparison.Ordinal))
        {
            text = $"{apiArn}/{text[ApiArnShorthand.Length..]}";
        }

        if (!ArnPattern.IsWellFormed(text))
        {
            throw new PolicyException($"{elementName} has a value that is neither * nor an ARN");
        }

        var service = text.Split(':', 4).ElementAtOrDefault(2);
        if (service.AsSpan().ContainsAny('*', '?'))
        {
            throw new PolicyException($"{elementName} has an ARN with a wildcard in its service");
        }

        return PolicyText.Parse(text, allowsVariables);
    }

    private IEnumerable<Condition> ReadConditions(JsonElement json)
    {
        foreach (var (operatorName, keysJson) in reader.Members(json, "Condition"))
        {
            var what = $"the operator {PolicyJson.QuoteName(operatorName)}";
            var keys = reader.Members(keysJson, what);
            if (keys.Count == 0)
            {
                throw new PolicyException($"{what} has no key");
            }

            foreach (var (key, values) in keys)
            {
                yield return Condition.Parse(operatorName, key, reader.Strings(values, what, anyScalar: true), allowsVariables);
            }
        }
    }
}

/// <summary>An element such as <c>Resource</c>, or its negated twin <c>NotResource</c>.</summary>
internal readonly record struct NegatableElement(string Name, JsonElement Json, bool IsNegated);
