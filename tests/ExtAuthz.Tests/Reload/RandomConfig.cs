namespace ExtAuthz.Tests.Reload;

/// <summary>A config whose few names and ports collide often, so that backends move, trade places and come back.</summary>
internal sealed class RandomConfig
{
    private static readonly string[] Names = ["a", "b", "c"];
    private static readonly int[] FunctionTimeouts = [1, 1, 9];
    private static readonly int[] BodyLimits = [0, 0, 1000, 2000];

    public RandomConfig(string id, Random random)
    {
        var names = Names.Where(name => random.Next(3) > 0).DefaultIfEmpty("a").ToArray();
        var ports = names.ToDictionary(name => name, _ => random.Next(8081, 8085));
        var forBooks = names[random.Next(names.Length)];
        var forDefault = names[random.Next(names.Length)];
        var functionTimeout = FunctionTimeouts[random.Next(FunctionTimeouts.Length)];
        MaxBodyBytes = BodyLimits[random.Next(BodyLimits.Length)];
        CheckTimeoutSeconds = Math.Max(5, functionTimeout) + 1;
        PortsByPath = new() { ["/books"] = ports[forBooks], ["/other"] = ports[forDefault] };

        var integrations = names.Select(name => $"{name}: {{url: 'http://127.0.0.1:{ports[name]}', timeout: {random.Next(1, 3)}}}");
        var principal = "{arn: 'arn:aws:iam::000000000000:user/a', accessKeyId: AKID, secretAccessKey: s}";
        var iam = MaxBodyBytes == 0 ? "" : $"aws: {{type: iam, maxBodyBytes: {MaxBodyBytes}, principals: {principal}}}";
        Text = $$"""
            api: {id: {{id}}}
            integrations: { {{string.Join(", ", integrations)}} }
            authorizers:
              custom: {type: lambda, url: "http://127.0.0.1:9000/", timeout: {{functionTimeout}}}
              {{iam}}
            routes:
              GET /books: {authorizer: none, integration: {{forBooks}}}
              $default: {authorizer: none, integration: {{forDefault}}}
            """;
    }

    public string Text { get; }

    public Dictionary<string, int> PortsByPath { get; }

    public int MaxBodyBytes { get; }

    public int CheckTimeoutSeconds { get; }
}
