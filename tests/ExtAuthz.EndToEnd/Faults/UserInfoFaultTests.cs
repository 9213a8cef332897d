namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class UserInfoFaultTests
{
    [Fact]
    public async Task Broken_Gives503_ThenRecovers()
    {
        await using var issuer = await LocalIssuer.Start();
        using var links = new FaultyLinks(issuer.Url);
        var bystanders = new Bystanders(issuer);
        const string Rule = "{value: $context.authorizer.userInfo.email_verified, equals: true}";
        await using var service = await Service.Start(links.Config(
            bystanders,
            url => $$"""{type: jwt, issuer: "{{issuer.Url}}", audience: api, userInfoUrl: "{{url}}/userinfo", require: [{{Rule}}]}"""));
        await links.WaitUntilAllowed(service, issuer.Mint());
        await using var others = await bystanders.Start(service);
        var token = issuer.Mint();

        links.Break();
        await using (var load = new Load(service))
        {
            foreach (var fault in links.Faults)
            {
                load.Add(() => Request.Get($"/{fault}").Bearer(token), (503, "userinfo_unavailable"));
            }

            await load.WaitForAnswers(1);
            await load.Until(() => Task.FromResult(links.AllWereHit), "a call through each link");
        }

        Assert.False(links.HugeBodyWasSwallowed);
        links.Mend();
        await links.WaitUntilAllowed(service, token);
    }
}
