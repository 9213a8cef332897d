using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Portal.Cognito;

/// <summary>Runs one change at a time in this process. Each reads before it writes, and Cognito has no conditional writes.</summary>
internal sealed class ChangeLock : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim _turn = new(1);

    public async Task<IDisposable> EnterAsync()
    {
        if (!await _turn.WaitAsync(LongestWait))
        {
            throw new ProblemException(new Problem(503, "The portal is busy", "Another change is still running. Try again in a minute."));
        }

        return new Turn(_turn);
    }

    public void Dispose() => _turn.Dispose();

    private sealed class Turn(SemaphoreSlim turn) : IDisposable
    {
        public void Dispose() => turn.Release();
    }
}
