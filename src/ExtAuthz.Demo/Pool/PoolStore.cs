using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace ExtAuthz.Demo.Pool;

/// <summary>An error of Cognito's admin API.</summary>
internal sealed class PoolException(string code, string message) : Exception(message)
{
    public string Code => code;
}

/// <summary>The clients and resource servers of a <see cref="LocalPool"/>, in memory. Its limits are botocore's.</summary>
internal sealed partial class PoolStore(string poolId)
{
    private const string IdCharacters = "abcdefghijklmnopqrstuvwxyz0123456789";

    private readonly Lock _lock = new();
    private readonly OrderedDictionary<string, JsonObject> _clients = [];
    private readonly OrderedDictionary<string, JsonObject> _servers = [];

    public List<JsonObject> Clients => Snapshot(_clients);

    public List<string> AllScopes => [.. Snapshot(_servers).SelectMany(FullScopeNames)];

    public void AddServer(string identifier, params string[] scopes) => Perform("CreateResourceServer", new JsonObject
    {
        ["UserPoolId"] = poolId,
        ["Identifier"] = identifier,
        ["Name"] = "Shop API",
        ["Scopes"] = new JsonArray([.. scopes.Select(scope => new JsonObject { ["ScopeName"] = scope, ["ScopeDescription"] = scope })]),
    });

    /// <summary>Null unless such a machine client exists. A scope whose resource server has lost it is left out.</summary>
    public List<string>? ScopesOf(string clientId, string secret)
    {
        var client = Clients.Find(each => (string?)each["ClientId"] == clientId && (string?)each["ClientSecret"] == secret);
        if (client is null || !Texts(client["AllowedOAuthFlows"]).Contains("client_credentials"))
        {
            return null;
        }

        return [.. Texts(client["AllowedOAuthScopes"]).Intersect(AllScopes)];
    }

    /// <exception cref="PoolException">Cognito would answer with this error.</exception>
    public JsonObject Perform(string operation, JsonObject request)
    {
        if ((string?)request["UserPoolId"] != poolId)
        {
            throw new PoolException("ResourceNotFoundException", $"User pool {request["UserPoolId"]} does not exist.");
        }

        lock (_lock)
        {
            return operation switch
            {
                "ListUserPoolClients" => Page(request, "UserPoolClients", maxSize: 60, _clients, Summary),
                "DescribeUserPoolClient" => Wrap("UserPoolClient", Find(_clients, request["ClientId"])),
                "CreateUserPoolClient" => Wrap("UserPoolClient", CreateClient(request)),
                "DeleteUserPoolClient" => Delete(_clients, request["ClientId"]),
                "ListResourceServers" => Page(request, "ResourceServers", maxSize: 50, _servers, server => server.DeepClone()),
                "DescribeResourceServer" => Wrap("ResourceServer", Find(_servers, request["Identifier"])),
                "CreateResourceServer" => Wrap("ResourceServer", CreateServer(request)),
                "UpdateResourceServer" => Wrap("ResourceServer", UpdateServer(request)),
                "DeleteResourceServer" => Delete(_servers, request["Identifier"]),
                _ => throw new PoolException("UnknownOperationException", $"The stand-in does not have {operation}."),
            };
        }
    }

    private static IEnumerable<string> Texts(JsonNode? list) => list?.AsArray().Select(item => (string)item!) ?? [];

    private static IEnumerable<string> FullScopeNames(JsonObject server) =>
        server["Scopes"]?.AsArray().Select(scope => $"{server["Identifier"]}/{scope!["ScopeName"]}") ?? [];

    private static JsonObject Wrap(string name, JsonObject item) => new() { [name] = item.DeepClone() };

    private static JsonObject Summary(JsonObject client) =>
        new() { ["ClientId"] = (string?)client["ClientId"], ["ClientName"] = (string?)client["ClientName"] };

    private static JsonObject Find(OrderedDictionary<string, JsonObject> items, JsonNode? key) =>
        items.GetValueOrDefault((string?)key ?? "") ?? throw new PoolException("ResourceNotFoundException", $"{key} does not exist.");

    private static JsonObject Delete(OrderedDictionary<string, JsonObject> items, JsonNode? key)
    {
        Find(items, key);
        items.Remove((string)key!);
        return [];
    }

    private static JsonObject Page(
        JsonObject request, string name, int maxSize, OrderedDictionary<string, JsonObject> items, Func<JsonObject, JsonNode> show)
    {
        var size = (int?)request["MaxResults"] ?? maxSize;
        Require(size >= 1 && size <= maxSize, $"MaxResults must be from 1 to {maxSize}.");
        var start = int.Parse((string?)request["NextToken"] ?? "0", CultureInfo.InvariantCulture);
        var page = new JsonObject { [name] = new JsonArray([.. items.Values.Skip(start).Take(size).Select(show)]) };
        if (start + size < items.Count)
        {
            page["NextToken"] = $"{start + size}";
        }

        return page;
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new PoolException("InvalidParameterException", message);
        }
    }

    private static void RequireName(JsonNode? name, int maxLength) =>
        Require((string?)name is { } text && text.Length <= maxLength && NamePattern().IsMatch(text), "The name is not valid.");

    [GeneratedRegex(@"^[\w\s+=,.@-]+$", RegexOptions.ECMAScript)]
    private static partial Regex NamePattern();

    private List<JsonObject> Snapshot(OrderedDictionary<string, JsonObject> items)
    {
        lock (_lock)
        {
            return [.. items.Values.Select(item => item.DeepClone().AsObject())];
        }
    }

    private JsonObject CreateClient(JsonObject request)
    {
        RequireName(request["ClientName"], maxLength: 128);
        var scopes = Texts(request["AllowedOAuthScopes"]).ToList();
        Require(scopes.Count <= 50, "A client has at most 50 scopes.");
        if (scopes.Except(AllScopes).FirstOrDefault() is { } unknown)
        {
            throw new PoolException("ScopeDoesNotExistException", $"There is no scope {unknown}.");
        }

        var client = request.DeepClone().AsObject();
        client["ClientId"] = RandomNumberGenerator.GetString(IdCharacters, 26);
        client["CreationDate"] = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;
        if (client.Remove("GenerateSecret") && (bool)request["GenerateSecret"]!)
        {
            client["ClientSecret"] = RandomNumberGenerator.GetString(IdCharacters, 51);
        }

        _clients.Add((string)client["ClientId"]!, client);
        return client;
    }

    private JsonObject CreateServer(JsonObject request)
    {
        Require(!_servers.ContainsKey((string)request["Identifier"]!), $"{request["Identifier"]} already exists.");
        return StoreServer(request);
    }

    private JsonObject UpdateServer(JsonObject request)
    {
        Find(_servers, request["Identifier"]);
        return StoreServer(request);
    }

    private JsonObject StoreServer(JsonObject request)
    {
        RequireName(request["Name"], maxLength: 256);
        Require(FullScopeNames(request).Count() <= 100, "A resource server has at most 100 scopes.");
        var server = request.DeepClone().AsObject();
        _servers[(string)server["Identifier"]!] = server;
        return server;
    }
}
