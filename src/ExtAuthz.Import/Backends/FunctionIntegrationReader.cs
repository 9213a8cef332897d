using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Unsupported;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>Turns a Lambda proxy integration into a <c>lambda</c> integration.</summary>
internal sealed class FunctionIntegrationReader(ApiDeclaration api, StageSet stages, BackendSet backends)
{
    private bool IsRest => api.Kind == ApiKind.Rest;

    /// <summary>Null if the integration has no function, or the function would not get the event that it gets on AWS.</summary>
    public KeptBackend? TryRead(Route route, Integration integration)
    {
        var uri = integration.Uri is null ? "" : stages.SubstituteUndefinedVariables(integration.Uri);
        if (integration.ServiceName(uri) != Integration.LambdaService)
        {
            return null;
        }

        if (FindObstacle(route, integration, uri) is { } obstacle)
        {
            obstacle.Setting.AddNote($"the route needs a URL, since --keep-functions cannot {obstacle.Action}");
            return null;
        }

        AddNotes(route, integration);
        var arn = ReadArn(uri);
        var name = Names.ToConfigKey(LambdaArns.FunctionName(arn.Replace("stageVariables.", ""), api.Values));
        var settings = new YamlMap { { "type", "lambda" } };
        AddFunction(settings, name, arn);
        settings.Add("payloadFormatVersion", IsRest ? null : ReadPayloadFormat(integration));
        settings.Add("timeout", ReadTimeout(integration));
        return backends.GetOrAddKept(name, settings.WithOrigin((integration.Uri ?? integration.Settings).Position));
    }

    private static string ReadPayloadFormat(Integration integration)
    {
        if (integration.Settings["PayloadFormatVersion"] is { } version)
        {
            return LambdaArns.NormalizePayloadFormat(version.Text);
        }

        // SAM's events and quick create have a default. Elsewhere the setting is required, and only older files lack it.
        if (integration.Target is not null)
        {
            return "2.0";
        }

        integration.Settings.AddNote("an integration names no payload format, so its function gets 1.0 events");
        return "1.0";
    }

    private UnsupportedRewrite? FindObstacle(Route route, Integration integration, string uri)
    {
        var declaration = integration.Uri ?? integration.Settings;
        if (integration.StartsStateMachine)
        {
            return new UnsupportedRewrite(declaration, "start a state machine");
        }

        if (integration.Type != "AWS_PROXY")
        {
            return new UnsupportedRewrite(declaration, "run the mapping templates (VTL) of an integration that is not a proxy");
        }

        var isStreamed = integration.Settings["ResponseTransferMode"]?.KnownText.ToUpperInvariant() == "STREAM";
        if (isStreamed || uri.EndsWith("/response-streaming-invocations", StringComparison.Ordinal))
        {
            return new UnsupportedRewrite(declaration, "stream a function's response");
        }

        // A REST API ignores the mappings of a proxy function.
        return IsRest ? null : ApplyMappings(route, integration);
    }

    // Without its mapping, a client could send the function a path or a query that API Gateway held back.
    private static UnsupportedRewrite? ApplyMappings(Route route, Integration integration)
    {
        var mappings = new ParameterMappings(route, integration);
        var path = mappings.BuildBackendPath(uriPath: null);
        if (mappings.Unsupported is null)
        {
            route.BackendPath = path;
        }

        return mappings.Unsupported;
    }

    private void AddNotes(Route route, Integration integration)
    {
        UnsupportedSettings.AddNotes(integration.Settings);
        if (IsRest && integration.RequestMappings.FirstOrDefault() is { } mapping)
        {
            mapping.Key.AddNote("the parameter mappings of a proxy function are left out: a REST API ignores them too");
        }

        // Terraform's `invoke_arn` is such a value.
        if (integration.Uri is { } uri && api.Values.AsUnknown(uri.Text) is { ResourceId: null })
        {
            uri.AddNote("a variable for a function takes the function's own ARN: an invocation URI can be given only with --set");
        }

        // SAM's default on an IAM route is the caller's credentials.
        var isSamIamRoute = IsRest && integration.Target is not null && route.Access.Authorizer?.Type == AuthorizerType.Iam;
        if (integration.CallerCredentials is not null || isSamIamRoute)
        {
            api.Report.AddNote(
                route.Position,
                "the function is called with the service's credentials, never the caller's: list only IAM callers that may invoke it");
        }

        if (route.Access.Authorizer is { IsRestJwt: true, Type: AuthorizerType.Cognito })
        {
            api.Report.AddNote(route.Position, "a user pool's JWT authorizer became `cognito`, so the function gets every claim as text");
        }
    }

    // Like `Ref`, a stage variable may hold one of the template's functions, whose value is already a whole ARN.
    private string ReadArn(string uri)
    {
        var arn = LambdaArns.FromUri(uri, api.Values);
        var name = LambdaArns.QualifiedName(arn);
        return stages.ValuesOnEachStage(name).Exists(value => LambdaArns.ResourceAtStart(value, api.Values) is not null) ? name : arn;
    }

    private void AddFunction(YamlMap settings, string name, string arn)
    {
        var arns = stages.ValuesOnEachStage(arn);
        var hasStageVariables = !arns.Contains(arn);
        var isOneUrl = arns.Count == 1 && LambdaArns.GivenUrl(arns[0], api.Values) is not null;
        if (hasStageVariables && !isOneUrl)
        {
            settings.Add("function", arn);
        }
        else
        {
            LambdaArns.AddTarget(settings, name, arns[0], api.Values);
        }
    }

    private YamlLiteral? ReadTimeout(Integration integration)
    {
        if (integration.Settings["TimeoutInMillis"] is { FirstUnknown: { } unknown } setting)
        {
            setting.AddNote($"a function has the default timeout, since its own is not known: give {unknown.SetHint}");
        }

        var defaultMs = IsRest ? Integration.RestDefaultTimeoutMs : HttpBackend.DefaultTimeoutMs;
        return integration.TimeoutMs is { } milliseconds && milliseconds != defaultMs ? YamlLiteral.OfMilliseconds(milliseconds) : null;
    }
}
