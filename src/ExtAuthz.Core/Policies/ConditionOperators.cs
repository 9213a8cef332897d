using System.Globalization;
using System.Net;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Policies;

/// <summary>Compares a request's value with one value of a policy.</summary>
internal delegate bool ValueTest(string value, IPolicyRequest request);

/// <summary>IAM's condition operators, less their prefixes and suffix.</summary>
internal static class ConditionOperators
{
    private static readonly string[] DateFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd", "yyyy-MM"];

    public delegate ValueTest Compiler(string operand, bool hasVariables);

    public static (Compiler Compile, bool IsNegated) Find(string name) => (name switch
    {
        "StringEquals" or "StringNotEquals" => Equal(StringComparison.Ordinal),
        "StringEqualsIgnoreCase" or "StringNotEqualsIgnoreCase" => Equal(StringComparison.OrdinalIgnoreCase),
        "StringLike" or "StringNotLike" => (operand, hasVariables) => PolicyText.Parse(operand, hasVariables).Matches,
        "ArnEquals" or "ArnLike" or "ArnNotEquals" or "ArnNotLike" => Arn,
        "IpAddress" or "NotIpAddress" => Network,
        "Bool" => Ordered(Boolean, "true or false", "Equals"),
        "BinaryEquals" => Binary,
        _ when name.StartsWith("Numeric", StringComparison.Ordinal) => Ordered(Number, "a number", name["Numeric".Length..]),
        _ when name.StartsWith("Date", StringComparison.Ordinal) => Ordered(Date, "a date", name["Date".Length..]),
        _ => throw Unknown(),
    }, name.Contains("Not", StringComparison.Ordinal));

    public static bool? Boolean(string text) =>
        text.Equals("true", StringComparison.OrdinalIgnoreCase) ? true
        : text.Equals("false", StringComparison.OrdinalIgnoreCase) ? false
        : null;

    private static decimal? Number(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    // In seconds since 1970, which is also one of the two ways to write a date.
    private static decimal? Date(string text) =>
        DateTimeOffset.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? date.ToUnixTimeMilliseconds() / 1000m
            : Number(text);

    private static Compiler Equal(StringComparison comparison) => (operand, hasVariables) =>
    {
        var text = PolicyText.Parse(operand, hasVariables);
        return (value, request) => value.Equals(text.Fill(request), comparison);
    };

    private static Compiler Ordered<T>(Func<string, T?> parse, string kind, string relation)
        where T : struct, IComparable<T>
    {
        Func<int, bool> accepts = relation switch
        {
            "Equals" or "NotEquals" => order => order == 0,
            "LessThan" => order => order < 0,
            "LessThanEquals" => order => order <= 0,
            "GreaterThan" => order => order > 0,
            "GreaterThanEquals" => order => order >= 0,
            _ => throw Unknown(),
        };
        return (operand, _) =>
        {
            var bound = parse(operand) ?? throw BadOperand(kind);
            return (value, _) => accepts((parse(value) ?? throw BadValue(kind)).CompareTo(bound));
        };
    }

    private static ValueTest Arn(string operand, bool hasVariables) =>
        PolicyText.Parse(operand, hasVariables) is var text && (text.HasVariables || ArnPattern.IsWellFormed(operand))
            ? text.MatchesArn
            : throw BadOperand("an ARN");

    private static ValueTest Network(string operand, bool hasVariables) => Addresses.TryParseNetwork(operand, out var network)
        ? (value, _) => Addresses.TryParse(value, out var address) ? Contains(network, address) : throw BadValue("an IP address")
        : throw BadOperand("an IP address or a CIDR block");

    private static bool Contains(IPNetwork network, IPAddress address) =>
        network.BaseAddress.AddressFamily == address.AddressFamily && network.Contains(address);

    private static ValueTest Binary(string operand, bool hasVariables) =>
        System.Buffers.Text.Base64.IsValid(operand) ? (value, _) => value == operand : throw BadOperand("base64");

    private static PolicyException Unknown() => new("IAM has no such operator");

    private static PolicyException BadOperand(string kind) => new($"a value is not {kind}");

    private static PolicyException BadValue(string kind) => new($"a condition needs {kind}, and the request's value is not one");
}
