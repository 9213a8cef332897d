using ExtAuthz.Core.Pipeline;

namespace ExtAuthz.Fuzz;

/// <summary>An API with a function backend, in each of the three formats. No target calls the function.</summary>
internal static class FunctionApis
{
    public static Gateway HttpV2() => Build("type: http", ", payloadFormatVersion: '2.0'");

    public static Gateway HttpV1() => Build("type: http", ", payloadFormatVersion: '1.0'");

    public static Gateway Rest() => Build("type: rest, binaryMediaTypes: [image/*]", "");

    private static Gateway Build(string api, string format) => Sandbox.Build(Sandbox.Load($$$$"""
        api: {{{{{api}}}}}
        stages: {prod: {variables: {tier: gold}}}
        integrations: {app: {type: lambda, url: "https://function.test/"{{{{format}}}}}}
        defaults: {authorizer: none, integration: app}
        routes:
          ANY /items/{id}:
          ANY /{proxy+}:
        """));
}
