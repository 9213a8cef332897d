using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Cors;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Sam;

/// <summary>Adds the mock <c>OPTIONS</c> methods that SAM generates from a REST API's <c>Cors</c>.</summary>
/// <param name="cors">An origin, or a mapping. Its values have their own single quotes.</param>
internal sealed class SamCorsMocks(Element cors)
{
    private const string Options = "OPTIONS";

    private static readonly string[] AllMethods = ["DELETE", "GET", "HEAD", Options, "PATCH", "POST", "PUT"];

    public void AddTo(OpenApiReader openApi)
    {
        var methodsByPath = openApi.Operations.Keys.Where(key => key.Path is not null).ToLookup(key => key.Path!, key => key.Method);
        foreach (var methods in methodsByPath.Where(methods => !methods.Contains(Options)))
        {
            var operation = openApi.AddOperation(RouteKey.Of(Options, methods.Key), cors);
            operation.OverridesRootSecurity = true;
            operation.Integration = new Integration(new Element(BuildIntegration([.. methods]), cors.Name, cors.Resolver));
        }
    }

    private MappingNode BuildIntegration(List<string> methods)
    {
        var response = Mapping(
            ("statusCode", Text("200")),
            ("responseParameters", BuildHeaders(methods)),
            ("responseTemplates", Mapping(("application/json", Text("{}\n")))));
        return Mapping(("type", Text("mock")), ("responses", Mapping(("default", response))));
    }

    private MappingNode BuildHeaders(List<string> methods)
    {
        const string Prefix = "method.response.header.Access-Control-";
        var settings = cors.IsMapping ? cors : cors.EmptyMapping();
        var origin = cors.IsMapping ? cors["AllowOrigin"] : cors;
        var allowedMethods = methods.Contains(RouteKey.AnyMethod) ? AllMethods : [.. methods.Append(Options).Order(StringComparer.Ordinal)];
        var allowsCredentials = CorsRules.ReadList(settings["AllowCredentials"]) is ["true" or "True"];
        return Mapping(
            (Prefix + "Allow-Origin", origin?.Node ?? Text("'*'")),
            (Prefix + "Allow-Headers", settings["AllowHeaders"]?.Node),
            (Prefix + "Allow-Methods", settings["AllowMethods"]?.Node ?? Text($"'{string.Join(',', allowedMethods)}'")),
            (Prefix + "Max-Age", settings["MaxAge"]?.Node),
            (Prefix + "Allow-Credentials", allowsCredentials ? Text("'true'") : null));
    }

    private ScalarNode Text(string text) => new(cors.Position, text, isPlain: false);

    private MappingNode Mapping(params (string Key, Node? Value)[] fields) =>
        new(cors.Position, [.. fields.Where(field => field.Value is not null).Select(field => new Entry(Text(field.Key), field.Value!))]);
}
