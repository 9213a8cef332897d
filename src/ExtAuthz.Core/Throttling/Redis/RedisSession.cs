using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Throttling.Redis;

/// <summary>Counts through Redis until the first failure, and keeps Redis and the local counters in step.</summary>
internal sealed class RedisSession(
    RedisConnection connection, string replicaId, LocalCounters local, V1QuotaIndex v1Index, TimeProvider clock)
{
    private const int ReportsPerCall = 100;
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromMilliseconds(500);

    private readonly TaskCompletionSource<Exception> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool HasFailed => _failure.Task.IsCompleted;

    /// <summary>Tells Redis all that this process knows, in case it has lost its data or missed requests.</summary>
    public async Task RestoreAsync()
    {
        // First, so that a loss during the reports is noticed too.
        await connection.CreateMarkerAsync(RedisKeys.Replica(replicaId));
        await ReportAsync(local.ReportAll());
    }

    /// <summary>Notices an outage or a loss of data even without traffic. Returns the failure that ends the session.</summary>
    public async Task<Exception> RunHeartbeatAsync(CancellationToken stop)
    {
        try
        {
            while (!HasFailed)
            {
                stop.ThrowIfCancellationRequested();
                if (!await connection.RenewMarkerAsync(RedisKeys.Replica(replicaId)))
                {
                    await RestoreAsync();
                }

                await ReportAsync(local.ReportPending());
                await Task.WhenAny(_failure.Task, Task.Delay(HeartbeatInterval, stop));
            }
        }
        catch (Exception error)
        {
            _failure.TrySetResult(error);
        }

        return await _failure.Task;
    }

    /// <summary>As <see cref="ICounters.TakeAsync"/>. Returns null if Redis failed or missed the caller's deadline.</summary>
    public async ValueTask<RedisVerdict?> TryTakeAsync(ThrottleLimit[] throttles, QuotaLimit? quota, ICaller? caller)
    {
        QuotaReport[] reports = quota is null ? [] : [local.Report(quota)];
        var answer = await WaitUntilDeadlineAsync(TryRunAsync(NewCall(throttles, reports, shouldTake: true)), caller);
        if (answer is null)
        {
            return null;
        }

        if (quota is not null)
        {
            local.Observe(reports[0], answer.Counts[0], wasAdmitted: answer.ExceededIndex is null);
        }

        if (answer.ExceededIndex is not { } index)
        {
            return new RedisVerdict(Exceeded: null);
        }

        return new RedisVerdict(index < throttles.Length ? throttles[index] : quota);
    }

    // A short deadline is no fault of Redis, so it does not end the session.
    private static async ValueTask<ScriptAnswer?> WaitUntilDeadlineAsync(Task<ScriptAnswer?> answer, ICaller? caller)
    {
        try
        {
            return await answer.WaitAsync(caller?.TimeLeft ?? Timeout.InfiniteTimeSpan);
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    private async Task<ScriptAnswer?> TryRunAsync(ScriptCall call)
    {
        try
        {
            return await connection.RunAsync(call);
        }
        catch (Exception error)
        {
            _failure.TrySetResult(error);
            return null;
        }
    }

    private async Task ReportAsync(List<QuotaReport> reports)
    {
        foreach (var batch in reports.Chunk(ReportsPerCall))
        {
            var answer = await connection.RunAsync(NewCall([], batch, shouldTake: false));
            foreach (var (report, count) in batch.Zip(answer.Counts))
            {
                local.Observe(report, count, wasAdmitted: false);
            }
        }
    }

    private ScriptCall NewCall(ThrottleLimit[] throttles, QuotaReport[] reports, bool shouldTake)
    {
        var call = new ScriptCall(clock.GetUtcNow(), shouldTake);
        call.AddBuckets(throttles);
        call.AddQuotas(reports, replicaId, v1Index);
        return call;
    }
}

/// <param name="Exceeded">Null if Redis admitted the request.</param>
internal readonly record struct RedisVerdict(Limit? Exceeded);
