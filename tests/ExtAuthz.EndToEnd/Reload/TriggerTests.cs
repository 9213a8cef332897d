using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Reload;

public sealed class TriggerTests
{
    private const string WithKey = """
        usagePlans: {basic: {}}
        apiKeys: {partner: {value: "${file:partner.key}", usagePlan: basic}}
        routes: {GET /a: {authorizer: none, apiKeyRequired: true}}
        """;

    [Fact]
    public async Task Config_ReplacedOrEditedInPlace_TakesEffect()
    {
        await using var service = await Service.Start(Open("/a"));

        await service.After(() => service.Rewrite(Open("/b")));
        Assert.Equal((404, 200), ((await service.Check("GET /a")).Status, (await service.Check("GET /b")).Status));

        // The same size and time, as after a copy that keeps them.
        var time = File.GetLastWriteTimeUtc(service.ConfigPath);
        await service.After(() =>
        {
            using (var file = File.OpenWrite(service.ConfigPath))
            {
                file.Write(System.Text.Encoding.UTF8.GetBytes(Open("/c")));
            }

            File.SetLastWriteTimeUtc(service.ConfigPath, time);
        });
        Assert.Equal(200, (await service.Check("GET /c")).Status);
        Assert.Equal(2, (await service.ReadMetrics()).Sum("extauthz_reloads_total", "result=ok"));
    }

    [Theory]
    [Slow]
    [InlineData(null)]
    [InlineData("/dev/shm")]
    public async Task Secret_Rotated_TakesEffect(string? parent)
    {
        Assert.SkipUnless(parent is null || Directory.Exists(parent), $"Needs {parent}.");
        using var folder = new TempFolder();
        var secret = Path.Combine(parent ?? folder.Root, $"extauthz-{Guid.NewGuid():N}.key");
        try
        {
            File.WriteAllText(secret, "first-key-0001\n");
            await using var service = await Service.Start(WithKey.Replace("partner.key", secret.Replace('\\', '/')));

            await service.After(() => File.WriteAllText(secret, "second-key-0002\n"));

            await Wait.Until(async () => await StatusWith(service, "second-key-0002") == 200, "the new key");
            Assert.Equal(403, await StatusWith(service, "first-key-0001"));
        }
        finally
        {
            File.Delete(secret);
        }
    }

    [Fact]
    [Slow]
    public async Task JwksFile_LosesAKey_AndItsCachedTokensStopWorking()
    {
        var (old, next) = (new SigningKey("ES256"), new SigningKey("ES256"));
        const string Claims = """{"iss":"local","aud":"api","sub":"alice","exp":9999999999}""";
        var token = old.Sign(Claims);
        await using var service = await Service.Start(
            "authorizers: {users: {type: jwt, issuer: local, audience: api, jwksFile: keys.json}}\nroutes: {GET /a: {authorizer: users}}",
            new ServiceOptions { Files = { ["keys.json"] = Jwks(old) } });
        Assert.True((await service.Check("GET /a", token)).Allowed);

        await service.After(() => service.Folder.Write("keys.json", Jwks(next)));

        Assert.Equal((401, "unknown_key"), (await service.Check("GET /a", token)).Outcome);
        Assert.True((await service.Check("GET /a", next.Sign(Claims))).Allowed);

        static string Jwks(SigningKey key) => new JsonObject { ["keys"] = new JsonArray(key.PublicJwk()) }.ToJsonString();
    }

    [Fact]
    [Slow]
    public async Task FileThatWasMissing_Appears_AndTheConfigTakesEffect()
    {
        await using var service = await Service.Start(Open("/a"));
        var refused = await service.After(() => service.Rewrite(WithKey));
        Assert.Contains("`partner.key`: the file does not exist", refused["message"]);

        await service.After(() => service.Folder.Write("partner.key", "first-key-0001"));

        Assert.Equal((403, 200), (await StatusWith(service, "wrong"), await StatusWith(service, "first-key-0001")));
    }

    [Fact]
    [Slow]
    public async Task ConfigMap_SwapsItsSymlink_AndBothFilesChangeAtOnce()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs symbolic links.");
        using var folder = new TempFolder();
        folder.Write("..v1/extauthz.yaml", WithKey.Replace("/a", "/old"));
        folder.Write("..v1/partner.key", "first-key-0001");
        folder.Write("..v2/extauthz.yaml", WithKey);
        folder.Write("..v2/partner.key", "second-key-0002");
        Directory.CreateSymbolicLink(folder.PathOf("..data"), "..v1");
        Directory.CreateSymbolicLink(folder.PathOf("..data_tmp"), "..v2");
        File.CreateSymbolicLink(folder.PathOf("extauthz.yaml"), "..data/extauthz.yaml");
        File.CreateSymbolicLink(folder.PathOf("partner.key"), "..data/partner.key");
        await using var service = await Service.Start(null, new ServiceOptions { Folder = folder });

        // As the kubelet does it. .NET would not rename one link to a folder over another.
        var swap = new Command("mv", OperatingSystem.IsLinux() ? "-fT" : "-fh", "..data_tmp", "..data") { Folder = folder.Root };
        (await swap.Run()).EnsureSuccess();
        Directory.Delete(folder.PathOf("..v1"), recursive: true);

        await service.WaitForEvent("reloaded");
        Assert.Equal((403, 200), (await StatusWith(service, "first-key-0001"), await StatusWith(service, "second-key-0002")));
        Assert.DoesNotContain(service.Log, entry => entry.Event == "reload_failed");
    }

    [Fact]
    public async Task Hangup_Reloads_EvenWithNoChange()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        await using var service = await Service.Start(Open("/a"));

        var outcome = await service.After(() => service.Process.Send(Signal.Hangup));

        Assert.Equal(("reloaded", "1"), (outcome.Event, outcome["routes"]));
        Assert.True((await service.Check("GET /a")).Allowed);
    }

    private static string Open(string path) => $"routes: {{GET {path}: {{authorizer: none}}}}";

    private static async Task<int> StatusWith(Service service, string key) =>
        (await service.Check(Request.Get("/a").Header("x-api-key", key))).Status;
}
