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

    public Request Request { get; } = request;

    public ApiInfo Api { get; } = api;

    public Explanation? Explanation { get; } = explanation;

    /// <summary>The path as sent, with its stage.</summary>
    public string WirePath { get; } = request.Path;

    public Stage? Stage { get; protected set; }

    /// <summary>The path without its stage.</summary>
    public RequestPath Path
    {
        get => field ?? throw new InvalidOperationException("The stage is not known yet.");
        protected set;
    }

    public RouteKey? RouteKey { get; protected set; }

    /// <summary>The route's scopes, of which a token needs one.</summary>
    public ImmutableArray<string> RouteScopes { get; protected set; } = [];

    public string BackendPath { get; protected set; } = "";

    /// <summary>Set only once the caller is verified.</summary>
    public Identity? Identity { get; protected set; }

    /// <summary>Set only if the key is valid. A header's key is known before the authorizer runs, and a function's key after it.</summary>
    public CallerApiKey? ApiKey { get; protected set; }

    public Value UserInfo { get; protected set; }

    /// <summary>Null when the authorizer asked no cache.</summary>
    public bool? CacheHit { get; protected set; }

    public ApiType ApiType => RouteKey == RouteKey.Connect ? ApiType.WebSocket : Api.Type;

    public DateTimeOffset Now => _now ??= clock.GetUtcNow();

    /// <summary>In the Common Log Format, as API Gateway writes it.</summary>
    public string RequestTime => Now.UtcDateTime.ToString("dd/MMM/yyyy:HH:mm:ss +0000", CultureInfo.InvariantCulture);

    public string RequestId => field ??= ApiType.NewRequestId();

    public ILookup<string, string> Query => field ??= QueryString.Parse(Request.Query);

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

    /// <summary>Waits until the check's deadline at most, and returns whether the task ended. The task itself goes on.</summary>
    /// <exception cref="OperationCanceledException">The caller cancelled the check.</exception>
    public async ValueTask<bool> WaitAsync(Task task)
    {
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
            // A token may have expired meanwhile.
            _now = null;
        }
    }
}
