using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;
using ExtAuthz.DevKeys;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class TokenCommand : Subcommand
{
    private const string DefaultSubject = "dev";

    private static readonly TimeSpan MinTtl = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxTtl = TimeSpan.FromDays(365);

    private readonly ConfigOption _config;
    private readonly Option<string> _authorizer =
        Flag.WithValue("--authorizer", "NAME", "The jwt or cognito authorizer [default: the only one, or the one in `defaults`]");
    private readonly Option<string[]> _scopes = new("--scope") { Description = "A scope. May be repeated", HelpName = "SCOPE" };
    private readonly Option<string[]> _claims =
        new("--claim") { Description = "A claim. A value that is JSON keeps its type. May be repeated", HelpName = "NAME=VALUE" };
    private readonly Option<string> _ttl = Flag.WithValue("--ttl", "DURATION", "How long the token is valid", "1h");

    public TokenCommand(CommandContext context)
        : base("token", "Print a token that `dev` and `explain --dev` accept, and `serve` never does", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _authorizer, _scopes, _claims, _ttl);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "curl -H \"Authorization: Bearer $(extauthz token --scope read:books)\" 127.0.0.1:8080/books/1",
        "extauthz token --authorizer pool --claim sub=alice --claim 'cognito:groups=[\"Admins\"]' --ttl 5m",
    ];

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        var scopes = ReadScopes(parsed.GetValue(_scopes) ?? []);
        var given = ReadClaims(parsed.GetValue(_claims) ?? []);
        var ttl = ReadTtl(parsed.GetRequiredValue(_ttl));
        if (scopes != "" && !given.TryAdd("scope", scopes))
        {
            throw new UsageException("--scope and --claim both give `scope`; keep one");
        }

        if (_config.LoadResolved(parsed) is not { Complete: { } config } loaded)
        {
            return ExitCode.BadInput;
        }

        var subject = TextOf(given["sub"]) ?? DefaultSubject;
        var request = new DevTokenRequest(config.Api.Type, subject, given.ContainsKey("scope"), TextOf(given["token_use"]));
        var claims = ChooseAuthorizer(loaded, request, parsed.GetValue(_authorizer)).CreateDevClaims(request)!;
        var now = TimeProvider.System.GetUtcNow();
        claims["sub"] = subject;
        claims["iat"] = now.ToUnixTimeSeconds();
        claims["exp"] = (now + ttl).ToUnixTimeSeconds();
        foreach (var (name, value) in given)
        {
            claims[name] = value?.DeepClone();
        }

        var key = await DevKeyFile.LoadOrCreateAsync(Context);
        Context.Output.WriteLine(key.Sign(claims));
        return ExitCode.Ok;
    }

    private static string? TextOf(JsonNode? node) => node is JsonValue value && value.TryGetValue<string>(out var text) ? text : null;

    private static string ReadScopes(string[] scopes)
    {
        if (scopes.Any(string.IsNullOrWhiteSpace))
        {
            throw new UsageException("a --scope is empty; name a scope, or leave the flag out");
        }

        return string.Join(' ', scopes);
    }

    private static JsonObject ReadClaims(string[] assignments)
    {
        JsonObject claims = [];
        foreach (var assignment in assignments)
        {
            var parts = assignment.Split('=', 2);
            if (parts.Length != 2 || parts[0] == "")
            {
                throw new UsageException("a --claim is not NAME=VALUE; write it like `--claim email=alice@example.com`");
            }

            if (!claims.TryAdd(parts[0], ReadJsonOrText(parts[1])))
            {
                throw new UsageException($"--claim gives {SafeText.Quote(parts[0])} twice; for a list, write JSON such as '[\"a\",\"b\"]'");
            }
        }

        return claims;
    }

    private static JsonNode? ReadJsonOrText(string text)
    {
        var isJson = JsonText.TryParseObject(Encoding.UTF8.GetBytes($$"""{"value":{{text}}}"""), out var wrapper);
        return isJson && wrapper.GetPropertyCount() == 1 ? JsonNode.Parse(text) : JsonValue.Create(text);
    }

    private static TimeSpan ReadTtl(string text)
    {
        try
        {
            var milliseconds = SettingValues.ParseMilliseconds(text);
            if (milliseconds >= MinTtl.TotalMilliseconds && milliseconds <= MaxTtl.TotalMilliseconds)
            {
                return TimeSpan.FromMilliseconds(milliseconds);
            }
        }
        catch (SyntaxException)
        {
            // Reported below.
        }

        throw new UsageException($"--ttl cannot be {SafeText.Quote(text)}; write `30s`, `5m` or `1h`, up to {MaxTtl.TotalHours}h");
    }

    private static AuthorizerConfig ChooseAuthorizer(LoadedConfig loaded, DevTokenRequest request, string? name)
    {
        var candidates = loaded.Config!.Authorizers.Where(authorizer => authorizer.CreateDevClaims(request) is not null).ToList();
        if (candidates.Count == 0)
        {
            throw new UsageException("the config has no jwt or cognito authorizer, so no token would be of use; add one");
        }

        var names = SafeText.QuoteAll(candidates.Select(authorizer => authorizer.Name));
        if (name is not null)
        {
            return candidates.Find(authorizer => authorizer.Name == name)
                ?? throw new UsageException($"{SafeText.Quote(name)} is not a jwt or cognito authorizer of the config; use {names}");
        }

        if (candidates.Count == 1)
        {
            return candidates[0];
        }

        var defaultName = loaded.Root.FindText("defaults", "authorizer");
        return candidates.Find(authorizer => authorizer.Name == defaultName)
            ?? throw new UsageException($"several authorizers take tokens; pass --authorizer with one of {names}");
    }
}
