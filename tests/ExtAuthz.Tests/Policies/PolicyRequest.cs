using System.Globalization;
using System.Text.Json;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Tests.Policies;

internal sealed record PolicyRequest : IPolicyRequest
{
    public const string Api = "arn:aws:execute-api:us-east-1:123456789012:api";
    public const string Alice = "arn:aws:iam::123456789012:user/staff/alice";

    public string Resource { get; init; } = Api + "/prod/GET/pets";

    public string? PrincipalArn { get; init; }

    public string? SourceIp { get; init; } = "192.0.2.7";

    public DateTimeOffset Now { get; init; } = DateTimeOffset.Parse("2024-01-02T03:04:05.6Z", CultureInfo.InvariantCulture);

    public bool SecureTransport { get; init; } = true;

    public string? UserAgent { get; init; } = "curl/8";

    public string? Referer { get; init; }

    public static PolicyDocument Identity(string statements) => PolicyDocument.ParseIdentity(Policy(statements));

    public static PolicyDocument OnResource(string statements) => PolicyDocument.ParseResource(Policy(statements), Api);

    // Tests write a backtick for each double quote.
    public static JsonElement ParseJson(string text) => JsonElement.Parse(text.Replace('`', '"'));

    private static JsonElement Policy(string statements) => ParseJson($"{{`Version`:`2012-10-17`,`Statement`:[{statements}]}}");
}
