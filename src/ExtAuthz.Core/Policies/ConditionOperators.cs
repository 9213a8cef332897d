using System.Buffers.Text;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Policies;

/// <summary>Compares a request's value with one value of a policy.</summary>
internal delegate bool ValueTest(string value, PolicyEvaluation evaluation);

/// <summary>
/// IAM's condition operators, without their set prefix and <c>IfExists</c>. A negated operator gives the test of its positive twin.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_elements_condition_operators.html.
/// </summary>
internal static class ConditionOperators
{
    public delegate ValueTest Compiler(string operand, bool allowsVariables);

    public static Compiler Find(string name)
    {
        if (name.StartsWith("Numeric", StringComparison.Ordinal))
        {
            return Comparison(ConditionValues.ParseNumber, "a number", name["Numeric".Length..]);
        }

        if (name.StartsWith("Date", StringComparison.Ordinal))
        {
            return Comparison(ConditionValues.ParseDate, "a date", name["Date".Length..]);
        }

        return name switch
        {
            "StringEquals" or "StringNotEquals" => StringEquals(StringComparison.Ordinal),
            "StringEqualsIgnoreCase" or "StringNotEqualsIgnoreCase" => StringEquals(StringComparison.OrdinalIgnoreCase),
            "StringLike" or "StringNotLike" => StringLike,
            "ArnEquals" or "ArnLike" or "ArnNotEquals" or "ArnNotLike" => ArnLike,
            "IpAddress" or "NotIpAddress" => IpAddress,
            "Bool" => Comparison(ConditionValues.ParseBoolean, "true or false", "Equals"),
            "BinaryEquals" => BinaryEquals,
            _ => throw UnknownOperator(),
        };
    }

    private static Compiler StringEquals(StringComparison comparison) => (operand, allowsVariables) =>
    {
        var expected = PolicyText.Parse(operand, allowsVariables);
        return (value, evaluation) => value.Equals(expected.Fill(evaluation), comparison);
    };

    private static ValueTest StringLike(string operand, bool allowsVariables) => PolicyText.Parse(operand, allowsVariables).Matches;

    private static ValueTest ArnLike(string operand, bool allowsVariables)
    {
        var pattern = PolicyText.Parse(operand, allowsVariables);
        if (!pattern.HasVariables && !ArnPattern.IsWellFormed(operand))
        {
            throw BadOperand("an ARN");
        }

        return pattern.MatchesArn;
    }

    private static ValueTest IpAddress(string operand, bool allowsVariables)
    {
        if (!Addresses.TryParseNetwork(operand, out var network))
        {
            throw BadOperand("an IP address or a CIDR block");
        }

        return (value, evaluation) =>
        {
            evaluation.ChargeScan(value.Length);
            var address = ConditionValues.ParseAddress(value) ?? throw BadRequestValue("an IP address");
            return network.BaseAddress.AddressFamily == address.AddressFamily && network.Contains(address);
        };
    }

    private static ValueTest BinaryEquals(string operand, bool allowsVariables)
    {
        if (!Base64.IsValid(operand))
        {
            throw BadOperand("base64");
        }

        return (value, _) => value == operand;
    }

    private static Compiler Comparison<T>(Func<string, T?> parse, string typeName, string relation)
        where T : struct, IComparable<T>
    {
        var acceptsOrder = Relation(relation);
        return (operand, _) =>
        {
            var bound = parse(operand) ?? throw BadOperand(typeName);
            return (value, evaluation) =>
            {
                evaluation.ChargeScan(value.Length);
                var actual = parse(value) ?? throw BadRequestValue(typeName);
                return acceptsOrder(actual.CompareTo(bound));
            };
        };
    }

    private static Func<int, bool> Relation(string name) => name switch
    {
        "Equals" or "NotEquals" => order => order == 0,
        "LessThan" => order => order < 0,
        "LessThanEquals" => order => order <= 0,
        "GreaterThan" => order => order > 0,
        "GreaterThanEquals" => order => order >= 0,
        _ => throw UnknownOperator(),
    };

    private static PolicyException UnknownOperator() => new("IAM has no such operator");

    private static PolicyException BadOperand(string typeName) => new($"a value is not {typeName}");

    private static PolicyException BadRequestValue(string typeName) =>
        new($"a condition needs {typeName}, and the request's value is not one");
}
