namespace ExtAuthz.Import.Tests.Cors;

public class PreflightNoteTests
{
    private const string Iam = "Auth: {DefaultAuthorizer: AWS_IAM}";

    [Theory]
    [InlineData(true, "Api", Iam, "any /a")]
    [InlineData(true, "HttpApi", Iam, "any $default")]
    [InlineData(true, "Api", Iam + "\nCors: \"'*'\"", "options /a")]
    [InlineData(false, "Api", Iam + "\nCors: \"'*'\"", "any /a")]
    [InlineData(false, "HttpApi", Iam, "any $default", "options /{proxy+}")]
    [InlineData(false, "Api", Iam, "get /a")]
    [InlineData(false, "Api", "", "any /a")]
    public void RouteThatDeniesPreflights_GetsANote(bool hasNote, string type, string api, params string[] events) =>
        Assert.Equal(hasNote, Imported.From(Files.Sam(type, api, events)).Summary.Contains("denies CORS preflights"));
}
