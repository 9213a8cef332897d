using System.Diagnostics;
using ExtAuthz.Core.ApiTypes;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Decisions;

/// <summary>
/// One request on its way through the stages, with what they have found so far. Most parts are worked out only when read.
/// </summary>
internal sealed class Check(Request request, ApiSettings api, TimeProvider clock, Explanation? explanation = null) : IPolicyRequest
{
    private DateTimeOffset? _now;

    public Request Request { get; } = request;

    public ApiSettings Api { get; } = api;

    public Explanation? Explanation { get; } = explanation;

    /// <summary>The path as sent, with its stage.</summary>
    public string WirePath { get; } = request.Path;

    public Stage? Stage { get; set; }

    public RequestPath Path { get => field ?? throw new InvalidOperationException("The stage is not known yet."); set; }

    public Route? Route { get; set; }

    public string BackendPath { get; set; } = "";

    public bool AuthorizerRan { get; set; }

    /// <summary>Set by an authorizer, and only once the caller is verified.</summary>
    public Identity? Identity { get; set; }

    public Value UserInfo { get; set; }

    /// <summary>Null when no cache was asked.</summary>
    public bool? CacheHit { get; set; }

    public ApiType ApiType => Route?.ApiType ?? Api.Type;

    public DateTimeOffset Now => _now ??= clock.GetUtcNow();

    public string RequestId => field ??= ApiType.NewRequestId();

    public ILookup<string, string> Query => field ??= QueryString.Parse(Request.Query);

    public ClientCertificate? ClientCertificate => ClientCertificate.Read(Request.Certificate);

    public string? SourceIp => field ??= SourceAddress.Of(Request, Api.TrustedProxies);

    public string DomainPrefix => Request.Host.Split('.', ':')[0];

    /// <summary>The method ARN.</summary>
    public string Resource => field ??= ApiType.MethodArn(this, Request.Method);

    public string? PrincipalArn => Identity?.Arn;

    public bool SecureTransport => Request.Headers["x-forwarded-proto"] == "https";

    public string? UserAgent => Request.Headers["user-agent"];

    public string? Referer => Request.Headers["referer"];

    /// <summary>For calls made on this check's behalf.</summary>
    public string? TraceParent => Activity.Current?.Id ?? Request.Caller?.TraceParent;

    /// <summary>Waits no longer than the caller will, and tells whether the task ended. The task itself goes on.</summary>
    /// <exception cref="OperationCanceledException">The caller hung up.</exception>
    public async ValueTask<bool> WaitAsync(Task task)
    {
        try
        {
            await (task.IsCompleted || Request.Caller is not { } caller ? task : task.WaitAsync(caller.TimeLeft, clock, caller.HungUp));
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
