using System.Globalization;

namespace ExtAuthz.Demo.Scenario;

/// <summary>The ports that <c>--stay</c>, the demo's config and <c>envoy/envoy.yaml</c> name, and those to use in their place.</summary>
internal sealed class DemoPorts(Func<int, int> choose)
{
    public const int Orders = 8081;
    public const int Legacy = 8082;
    public const int Gateway = 8088;
    public const int Issuer = 8090;
    public const int Function = 9000;
    public const int Check = 9191;
    public const int Admin = 9192;

    public static DemoPorts AnyFree { get; } = new(_ => 0);

    /// <summary>The named ports. Tests move them with <c>EXTAUTHZ_TEST_PORTS=8081=40001,8082=40002</c>.</summary>
    public static DemoPorts Fixed()
    {
        Dictionary<int, int> moved = [];
        var setting = Environment.GetEnvironmentVariable("EXTAUTHZ_TEST_PORTS") ?? "";
        foreach (var pair in setting.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            var ports = pair.Split('=');
            moved[int.Parse(ports[0], CultureInfo.InvariantCulture)] = int.Parse(ports[1], CultureInfo.InvariantCulture);
        }

        return new DemoPorts(port => moved.GetValueOrDefault(port, port));
    }

    public int For(int namedPort) => choose(namedPort);
}
