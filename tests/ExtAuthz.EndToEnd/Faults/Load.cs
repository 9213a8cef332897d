namespace ExtAuthz.EndToEnd.Faults;

/// <summary>Callers that keep sending checks in the background. The first wrong answer or failed call fails the test.</summary>
internal sealed class Load(Service service) : IAsyncDisposable
{
    // Paced, since other tests share the machine.
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(25);

    private readonly List<Caller> _callers = [];
    private volatile bool _stopping;

    /// <summary>Adds a caller, each of whose checks must get one of these outcomes.</summary>
    public void Add(Func<Request> next, params (int Status, string? Reason)[] outcomes) => Add(async () =>
    {
        var request = next();
        var answer = await service.Check(request);
        Assert.True(outcomes.Contains(answer.Outcome), $"{request} got {answer}, and not {string.Join(" or ", outcomes)}.");
    });

    /// <summary>Adds a caller that judges its own answers.</summary>
    public void Add(Func<Task> call)
    {
        var caller = new Caller();
        caller.Running = Task.Run(async () =>
        {
            using var pace = new PeriodicTimer(Pace);
            while (!_stopping && await pace.WaitForNextTickAsync())
            {
                await call();
                Interlocked.Increment(ref caller.Answers);
            }
        });
        _callers.Add(caller);
    }

    /// <summary>Waits until every caller has had this many more answers.</summary>
    public Task WaitForAnswers(int count)
    {
        var goals = _callers.Select(caller => (caller, goal: Volatile.Read(ref caller.Answers) + count)).ToList();
        return Until(() => Task.FromResult(goals.All(each => Volatile.Read(ref each.caller.Answers) >= each.goal)), $"{count} answers");
    }

    /// <summary><see cref="Wait.Until(Func{Task{bool}}, string)"/>, cut short by a caller's failure.</summary>
    public Task Until(Func<Task<bool>> condition, string what) => Wait.Until(
        async () =>
        {
            await Task.WhenAll(_callers.Select(caller => caller.Running).Where(task => task.IsFaulted));
            return await condition();
        },
        what);

    public async ValueTask DisposeAsync()
    {
        _stopping = true;
        await Task.WhenAll(_callers.Select(caller => caller.Running));
    }

    private sealed class Caller
    {
        public int Answers;

        public Task Running { get; set; } = Task.CompletedTask;
    }
}
