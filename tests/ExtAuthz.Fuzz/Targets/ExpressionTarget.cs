using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>An expression is refused with a <see cref="SyntaxException"/> or can be read, and escaped text stays as it is.</summary>
internal sealed class ExpressionTarget : ITarget
{
    private readonly PipelineContext _context;

    /// <summary>Takes a request as far as the rules, where every variable has its value.</summary>
    public ExpressionTarget()
    {
        using var signer = new TokenSigner();
        var config = signer.Gateway.Config;
        var request = Request.Describe("GET", "/users/alice?q=1&q=%ff", [("authorization", "Bearer token")]);
        var router = new Router(config.Api, config.Stages, config.Domains, config.Routes);
        var credentials = new CaseCredentials(JsonElement.Parse(TokenSigner.Claims), UserInfo: null, Answer: null, Principal: null);

        _context = new PipelineContext(request, config.Api, new StoppedClock());
        var denial = _context.Record(router.FindStage(_context))
            ?? _context.Record(router.FindRoute(_context))
            ?? _context.Record(config.Authorizers[0].AuthorizeCase(credentials, _context));
        Must.Hold(denial is null, "the sample request was denied");
    }

    public IEnumerable<string> Seeds =>
    [
        "$request.header.Authorization",
        "$context.authorizer.claims['https://app.example/org'].tenants",
        "$context.authorizer.jwt.claims.a.b[\"c\"]",
        "user ${request.path.id} owes $$5 at ${ context.requestTime }${request.querystring.q}",
        "${stageVariables.tier}${context.authorizer}${context.identity.clientCert.subjectDN}${context.authorizer.userInfo.email}",
        "$${env:A} $$$${file:b} ${env:C}",
    ];

    public bool Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        Must.Hold(Template.Parse(text.Replace("$", "$$")).Constant == text, "doubled dollar signs do not give the text back");
        Must.Hold(Placeholders.Fill(Placeholders.Escape(text), (_, _) => "", forTemplate: false) == text, "escaped text changed");
        var filled = Placeholders.Fill("${env:X}", (_, _) => text, forTemplate: true);
        Must.Hold(Template.Parse(filled).Constant == text, "a variable's value was read as an expression");
        try
        {
            return Template.Parse(text).Read(_context).Text is not null;
        }
        catch (SyntaxException)
        {
            return false;
        }
    }
}
