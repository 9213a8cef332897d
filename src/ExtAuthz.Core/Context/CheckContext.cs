using System.Collections.Immutable;
using System.Diagnostics;
using System.Globalization;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Context;

/// <summary>
/// One request, with what the pipeline's steps have found so far. Only the pipeline writes it, and nothing may keep it past the request.
/// Most values are computed when they are first read.
/// </summary>
internal abstract class CheckContext(Request request, ApiInfo api, TimeProvider clock, Explanation? explanation) : IPolicyRequest
{
    /// <summary>API Gateway reports this for HTTP/2 clients too.</summary>
    public const string Protocol = "HTTP/1.1";

    private DateTimeOffset? _now;
    private RequestPath? _path;

    public Request Request { get; private set; } = request;

    public ApiInfo Api { get; } = api;

    public Explanation? Explanation { get; } = explanation;

    /// <summary>The path as sent, with its stage.</summary>
    public string WirePath { get; } = request.Path;

    public Stage? Stage { get; protected set; }

    /// <summary>The mapping that chose the stage. Null on a host that is not among <c>domains</c>.</summary>
    public BasePathMapping? Domain { get; protected set; }

    /// <summary>The path without its stage or base path.</summary>
    public RequestPath Path
    {
        get => _path ?? throw new InvalidOperationException("The stage is not known yet.");
        protected set => _path = value;
    }

    /// <summary>False for a request that was denied before its stage was found.</summary>
    public bool HasPath => _path is not null;

    /// <summary>What stands before <see cref="Path"/> in <c>requestContext</c>: a REST API's base path, and else the stage.</summary>
    public string ContextPathPrefix => Domain is not null && ApiType == ApiType.Rest ? Domain.BasePath : Stage?.Prefix ?? "";

    public RouteKey? RouteKey { get; protected set; }

    /// <summary>The route's scopes, of which a token needs one.</summary>
    public ImmutableArray<string> RouteScopes { get; protected set; } = [];

    public string BackendPath { get; protected set; } = "";

    /// <summary>False where a mesh or another gateway owns the proxying.</summary>
    public bool HasIntegration { get; protected set; }

    /// <summary>Set only once the caller is verified.</summary>
    public Identity? Identity { get; protected set; }

    /// <summary>Set only if the key is valid. A header's key is known before the authorizer runs, and a function's key after it.</summary>
    public CallerApiKey? ApiKey { get; protected set; }

    public Value UserInfo { get; protected set; }

    /// <summary>Null when the authorizer asked no cache.</summary>
    public bool? CacheHit { get; protected set; }

    /// <summary>How long the route's authorizer took.</summary>
    public TimeSpan AuthorizerLatency { get; protected set; }

    /// <summary>Why <see cref="WaitAsync"/> returned false, for a denial's detail.</summary>
    public string WhyWaitEnded { get; private set; } = "it did not answer before the check's deadline";

    public ApiType ApiType => RouteKey == RouteKey.Connect ? ApiType.WebSocket : Api.Type;

    public DateTimeOffset Now => _now ??= clock.GetUtcNow();

    /// <summary>In the Common Log Format, as API Gateway writes it.</summary>
    public string RequestTime => Now.UtcDateTime.ToString("dd/MMM/yyyy:HH:mm:ss +0000", CultureInfo.InvariantCulture);

    public string RequestId => field ??= ApiType.NewRequestId();

    /// <summary>Only a REST API has a second id, which clients see as <c>x-amz-apigw-id</c>.</summary>
    public string ExtendedRequestId => field ??= ApiType == ApiType.Rest ? ShortId.New() : RequestId;

    /// <summary>On a REST API an opaque id of the route's path, and elsewhere the route's key.</summary>
    public string? ResourceId => ApiType == ApiType.Rest && RouteKey is { } route ? OpaqueId.Of(Api.Id, route.Path) : RouteKey?.Text;

    public string? DeploymentId => Stage is { } stage ? OpaqueId.Of(Api.Id, stage.Name) : null;

    public ILookup<string, string> Query => field ??= QueryString.Parse(Request.Query);

    public ILookup<string, string> Cookies => field ??= Requests.Cookies.Parse(Request.Headers);

    public RepeatedNames RepeatedNames => field ??= new RepeatedNames(Request);

    public ClientCertificate? ClientCertificate => ClientCertificate.Read(Request.Certificate);

    public string? SourceIp => field ??= SourceAddress.Of(Request, Api.TrustedProxies);

    public string DomainPrefix => Request.Host.Split('.', ':')[0];

    /// <summary>The method ARN.</summary>
    public string Resource => field ??= MethodArn(Request.Method);

    public string? PrincipalArn => Identity?.Signer?.Arn;

    public bool SecureTransport => Request.Headers["x-forwarded-proto"] == "https";

    public string? UserAgent => Request.Headers["user-agent"];

    public string? Referer => Request.Headers["referer"];

    /// <summary>For calls made on this check's behalf.</summary>
    public string? TraceParent => Activity.Current?.Id ?? Request.Caller?.TraceParent;

    /// <summary>Built from the segments that the router saw, so that no other spelling of a path bypasses a Deny.</summary>
    public string MethodArn(string method)
    {
        if (ApiType == ApiType.WebSocket)
        {
            return $"{Api.Arn}/{Stage?.Name}/$connect";
        }

        var path = string.Join('/', Path.Segments);
        var trailingSlash = Path.EndsInSlash && Path.Segments.Length > 0 ? "/" : "";
        return string.Concat([Api.Arn, "/", Stage?.Name, "/", method, "/", path, trailingSlash]);
    }

    /// <summary>A copy that may outlive the check. It has these headers, and keeps neither the body nor the connection to Envoy.</summary>
    public CheckContext CopyForBackend(RequestHeaders headers)
    {
        var copy = (CheckContext)MemberwiseClone();
        copy._now = Now;
        copy.Request = Request with { Headers = headers, Body = default, Caller = new AnsweredCaller(TraceParent) };
        return copy;
    }

    /// <summary>The timeout, or the time until the check's deadline if that is shorter.</summary>
    public TimeSpan TimeLeftWithin(TimeSpan timeout) => Request.Caller?.TimeLeft is { } left && left < timeout ? left : timeout;

    /// <summary>Returns whether the task ended within the check's deadline and <see cref="WaitingMemory"/>. The task goes on.</summary>
    /// <exception cref="OperationCanceledException">The caller cancelled the check.</exception>
    public async ValueTask<bool> WaitAsync(Task task)
    {
        var reservedBytes = task.IsCompleted ? 0 : WaitingMemory.BytesToReserve(Request);
        if (!WaitingMemory.TryReserve(reservedBytes))
        {
            WhyWaitEnded = $"large requests that wait for an answer already fill their {WaitingMemory.MaxBytes / 1_000_000} MB";
            return false;
        }

        if (!task.IsCompleted && Request.Caller is { } caller)
        {
            task = task.WaitAsync(caller.TimeLeft, clock, caller.HungUp);
        }

        try
        {
            await task;
            return true;
        }
        catch (TimeoutException)
        {
            return false;
        }
        finally
        {
            WaitingMemory.Release(reservedBytes);

            // A token may have expired meanwhile.
            _now = null;
        }
    }
}
