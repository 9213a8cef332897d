namespace ExtAuthz.Tests.Paths;

public sealed class PathGuardTests
{
    private const string BadPath = "400 bad_path";
    private const string LetIn = "allowEncodedSlashes: true, allowSemicolons: true";

    public static TheoryData<string> NeverLetIn =>
    [
        "/a/../b", "/a/./b", "/a/..", "/.", "/a/%2e%2E/b", "/a/.%2e", "/a/..;x/b", "/a/.;/b", "/a/..%3Bx/b", "/a%2F..%2Fb", "/a/..%2f",
        "/a\\b", "/a%5Cb", "/a#b", "/a b", "/a\tb", "/a\r\nb", "/a\u007fb", "/a%00", "/a%0d%0a", "/a%7F", "/a%C2%85", "/café",
        "/%", "/%4", "/%zz", "/%u002e", "/%FF", "/%C0%AE", "/%ED%A0%80", "/%E2%82",
        "", "*", "a/b", "http://host/a", "?a", "/a?b#c", "/a?b\r\nc",
    ];

    [Theory]
    [MemberData(nameof(NeverLetIn))]
    public void Path_ThatABackendCouldReadOtherwise_IsABadRequest(string path) =>
        Assert.All(["", LetIn, "type: rest", "type: rest, " + LetIn], settings => Assert.Equal(BadPath, Target(settings, $"GET {path}")));

    [Theory]
    [InlineData("/a%2Fb", "allowEncodedSlashes", "allowSemicolons")]
    [InlineData("/a%2fb", "allowEncodedSlashes", "allowSemicolons")]
    [InlineData("/a;v=1", "allowSemicolons", "allowEncodedSlashes")]
    public void Path_WithAnOptIn_NeedsThatOne(string path, string own, string other) => Assert.Equal(
        (BadPath, BadPath, path),
        (Target("", $"GET {path}"), Target($"{other}: true", $"GET {path}"), Target($"{own}: true", $"GET {path}")));

    [Theory]
    [InlineData("/.well-known/a..b/...")]
    [InlineData("/caf%C3%A9/%F0%9F%98%80")]
    [InlineData("/100%25/a%20b/a+b/%3F%23")]
    [InlineData("/ann@example.test/a:b,c=d/(x)!$&'*~")]
    [InlineData("/a?b=../..;%zz%2F\\&c=é")]
    public void Path_ThatIsHonest_GoesOnAsSent(string path) => Assert.Equal(path, Target("", $"GET {path}"));

    [Theory]
    [InlineData("get")]
    [InlineData("Get")]
    [InlineData("")]
    [InlineData("GET\t")]
    public void Method_NotInUpperCase_IsABadRequest(string method) => Assert.Equal("400 bad_method", Target("", $"{method} /a"));

    private static string Target(string settings, string request)
    {
        using var api = new TestApi($"api: {{{settings}}}\nroutes: {{$default: {{authorizer: none}}}}");
        return api.Decide(request).Target();
    }
}
