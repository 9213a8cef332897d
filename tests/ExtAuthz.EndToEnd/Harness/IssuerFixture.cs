namespace ExtAuthz.EndToEnd.Harness;

/// <summary>A service that has its issuer's keys. It is ready without them when a busy machine lets their first fetch time out.</summary>
public abstract class IssuerFixture : ServiceFixture
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Service.WaitForEvent("keys_loaded");
    }
}
