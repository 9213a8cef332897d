using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;

namespace ExtAuthz.Tests.EnvoyConfig;

public sealed class WatchedFilesReaderTests
{
    private readonly MemoryFolder _folder = new();

    private readonly EnvoySettings _written = EnvoySettings.From(Configs.Valid("""
        api: {cors: {allowOrigins: "https://app.example"}}
        integrations:
          plain: {url: "http://10.0.0.7", timeout: 1001ms}
          "no": {url: "https://bücher.example./v1", protocol: http2, timeout: 0, caFile: 'C:\a "b": #c'}
          "1.5": {url: "https://[::1]:8443", timeout: 24h, idleTimeout: 1ms}
          functions: {url: "http://books:8080"}
        authorizers:
          custom: {type: lambda, url: "http://127.0.0.1:9000/", timeout: 7500ms}
          aws: {type: iam, maxBodyBytes: 5, principals: {arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKID, secretAccessKey: s}}
        routes: {GET /a: {authorizer: none, integration: plain}}
        """));

    public WatchedFilesReaderTests()
    {
        foreach (var (name, text) in new WatchedFiles(_written).ClustersFirst)
        {
            _folder.Replace(name, text);
        }
    }

    [Fact]
    public void Read_WhatWasWritten_GivesEverySetting()
    {
        var read = WatchedFilesReader.Read(_folder)!;

        Assert.Equal(_written.Backends, read.Backends);
        Assert.Equal(_written, read with { Backends = _written.Backends });
    }

    [Theory]
    [InlineData("clusters.yaml", "resources:", "resources: [")]
    [InlineData("clusters.yaml", "port_value: 80", "port_value: http")]
    [InlineData("routes.yaml", "idle_timeout", "other")]
    [InlineData("check.yaml", "8.5s", "-1s")]
    [InlineData("check.yaml", "8.5s", "99999999s")]
    [InlineData("check.yaml", "8.5s", "9999999999999999999999999999s")]
    public void Read_DamagedFile_GivesNothing(string file, string written, string damaged)
    {
        _folder.Files[file] = _folder.Files[file].Replace(written, damaged);

        Assert.Null(WatchedFilesReader.Read(_folder));
    }
}
