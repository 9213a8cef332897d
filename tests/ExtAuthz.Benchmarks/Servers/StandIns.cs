using System.Net;
using System.Text.Json;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Servers;

/// <summary>What the service calls, on loopback: a key set, functions, introspection, and an OTLP collector that counts spans.</summary>
internal sealed class StandIns : IDisposable
{
    private readonly WebApplication _app;
    private long _spans;

    public StandIns(string keySet)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoSignalHandling>();
        _app = builder.Build();
        _app.MapGet("/keys", () => Results.Text(keySet, "application/json"));
        _app.MapPost("/authorize", Authorize);
        _app.MapPost("/introspect", Introspect);
        _app.MapPost("/backends/small", AnswerAtOnce);
        _app.MapPost("/backends/echo", Echo);
        _app.MapPost("/v1/traces", CountSpans);
        _app.MapPost("/v1/metrics", () => Results.Ok());
        _app.Start();
        Collector = new Uri(_app.Urls.Single());
    }

    public Uri Collector { get; }

    public Uri Keys => new(Collector, "keys");

    public Uri Introspection => new(Collector, "introspect");

    public Uri Function => new(Collector, "authorize");

    /// <summary>The prefix of the function backends <c>small</c> and <c>echo</c>.</summary>
    public Uri Backends => new(Collector, "backends/");

    /// <summary>How many checks' spans have come since the last call.</summary>
    public long TakeSpanCount() => Interlocked.Exchange(ref _spans, 0);

    public void Dispose() => ((IDisposable)_app).Dispose();

    // It believes the token unverified: only the service's side of the call is measured.
    private static IResult Authorize(JsonElement request)
    {
        var claims = Issuer.ClaimsOf(request.GetProperty("identitySource")[0].GetString()!);
        var subject = claims.GetProperty("sub").GetString();
        var effect = claims.GetProperty("scope").GetString() == Issuer.Scopes ? "Allow" : "Deny";
        var stage = string.Join('/', request.GetProperty("routeArn").GetString()!.Split('/')[..2]);
        return Results.Text(
            $$$"""
            {"principalId":"{{{subject}}}","context":{"username":"{{{subject}}}","tier":"gold"},
             "policyDocument":{"Version":"2012-10-17","Statement":[
               {"Effect":"{{{effect}}}","Action":"execute-api:Invoke","Resource":"{{{stage}}}/GET/*"}]}}
            """,
            "application/json");
    }

    // To the service any token is opaque. Taking the JWT of the other cases keeps their requests the same size.
    private static async Task<IResult> Introspect(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        if (!form["token"].ToString().Contains('.'))
        {
            return Results.Text("""{"active":false}""", "application/json");
        }

        var claims = Issuer.ClaimsOf(form["token"]!).GetRawText();
        return Results.Text("""{"active":true,""" + claims[1..], "application/json");
    }

    private static async Task AnswerAtOnce(HttpContext context)
    {
        const string Answer = """{"statusCode":200,"headers":{"content-type":"application/json"},"body":"{\"ok\":true}"}""";
        await context.Request.Body.CopyToAsync(Stream.Null);
        context.Response.ContentLength = Answer.Length;
        await context.Response.WriteAsync(Answer);
    }

    private static IResult Echo(JsonElement request) =>
        Results.Text($$"""{"statusCode":200,"body":{{request.GetProperty("body").GetRawText()}}}""", "application/json");

    private async Task CountSpans(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        // A span's name is its field 5, here 14 bytes long.
        Interlocked.Add(ref _spans, body.GetBuffer().AsSpan(0, (int)body.Length).Count("\u002a\u000eextauthz.check"u8));
    }

    /// <summary>The default lifetime would swallow Ctrl+C, and the benchmark would run on.</summary>
    private sealed class NoSignalHandling : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
