using System.CommandLine;
using ExtAuthz.Commands;

var root = new RootCommand("Amazon API Gateway's routes and authorizers for Envoy, as a gRPC ext_authz service.")
{
    ServeCommand.Create(),
    ValidateCommand.Create(),
    EnvoyCommand.Create(),
    RoutesCommand.Create(),
    ExplainCommand.Create(),
    TestCommand.Create(),
    ImportCommand.Create(),
};
Examples.Add(root, "extauthz validate", "extauthz envoy > envoy.yaml", "extauthz serve", "extauthz explain GET /books/1");
return await CommandLine.RunAsync(root, args);
