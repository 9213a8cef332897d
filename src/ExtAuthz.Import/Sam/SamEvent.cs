using ExtAuthz.Import.Backends;
using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Sam;

/// <summary>An <c>Api</c> or <c>HttpApi</c> event of a function or a state machine.</summary>
internal sealed record SamEvent(Resource Owner, Element Key, Element Properties, bool IsRest)
{
    public const string ImplicitRest = "ServerlessRestApi";
    public const string ImplicitHttp = "ServerlessHttpApi";

    public string ApiName => Properties[IsRest ? "RestApiId" : "ApiId"] is { } id ? Stack.NameOf(id) : IsRest ? ImplicitRest : ImplicitHttp;

    public string RouteKey => !IsRest && Properties["Path"] is null && Properties["Method"] is null
        ? RouteKeys.Default
        : RouteKeys.Of(Properties.Required("Method").Known, Properties.Required("Path").Known);

    public Element? Auth => Properties["Auth"]?.Only(
        "Authorizer", "AuthorizationScopes", "ApiKeyRequired", "ResourcePolicy", "InvokeRole", "OverrideApiAuth");

    public Integration Integration => new(Properties)
    {
        Target = Key.Source.Scalar(Key.Position, Key.Name, Key.Source.References.Function(Owner.Id)),
    };

    public static IEnumerable<SamEvent> All(Stack stack) =>
        from owner in stack.Possible("AWS::Serverless::Function", "AWS::Serverless::StateMachine")
        from member in owner.Properties["Events"]?.Members ?? []
        let type = member.Value?["Type"]?.Known
        where type is "Api" or "HttpApi"
        select new SamEvent(
            owner,
            member.Key,
            member.Mapping["Properties"] ?? owner.Key.Source.Empty(member.Key.Position, member.Name),
            type == "Api");

    /// <summary>An <c>Auth</c> that is misspelt, or indented one level too little, must not leave the route open.</summary>
    public void CheckKeys()
    {
        Owner.Properties.Required("Events").Named(Key.Name)!.Only("Type", "Properties");
        Properties.Only(
            "Auth", "Method", "Path", IsRest ? "RestApiId" : "ApiId", "RouteSettings", "TimeoutInMillis", "PayloadFormatVersion",
            "RequestModel", "RequestParameters", "ResponseTransferMode", "UnescapeMappingTemplate");
    }
}
