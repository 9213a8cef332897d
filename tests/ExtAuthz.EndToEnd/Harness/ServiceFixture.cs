namespace ExtAuthz.EndToEnd.Harness;

/// <summary>One issuer, one stub and one service for all the tests of a class. A subclass supplies the config.</summary>
public abstract class ServiceFixture : IAsyncLifetime
{
    internal LocalIssuer Issuer { get; private set; } = null!;

    internal StubServer Stub { get; private set; } = null!;

    internal Service Service { get; private set; } = null!;

    internal abstract string Config { get; }

    internal virtual ServiceOptions Options => new();

    public virtual async ValueTask InitializeAsync()
    {
        Issuer = await LocalIssuer.Start();
        Stub = await StubServer.Start();
        Service = await Service.Start(Config, Options);
    }

    public virtual async ValueTask DisposeAsync()
    {
        foreach (var part in new IAsyncDisposable?[] { Service, Stub, Issuer }.OfType<IAsyncDisposable>())
        {
            await part.DisposeAsync();
        }

        GC.SuppressFinalize(this);
    }
}
