using System.Runtime.InteropServices;

namespace ExtAuthz.Dev;

/// <summary>Catches the signals that would end the process, so that it can stop its children first.</summary>
internal sealed class StopSignal : IDisposable
{
    // SIGHUP means that the terminal has closed.
    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGQUIT, PosixSignal.SIGHUP];

    private readonly TaskCompletionSource _received = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() => _registrations = Array.ConvertAll(Signals, signal => PosixSignalRegistration.Create(signal, Receive));

    public Task Received => _received.Task;

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Receive(PosixSignalContext context)
    {
        context.Cancel = true;
        _received.TrySetResult();
    }
}
