using System.Text;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>An expression is refused with a <see cref="SyntaxException"/> or can be read, and escaped text stays as it is.</summary>
internal sealed class ExpressionTarget : ITarget
{
    private readonly Check _check;

    public ExpressionTarget()
    {
        using var signer = new TokenSigner();
        var token = signer.Sign(TokenSigner.Header, TokenSigner.Claims);
        _check = signer.Gateway.Decide("GET", "/users/alice?q=1&q=%ff", new HeaderLine("authorization", token)).Check;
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
            return Template.Parse(text).Read(_check).Text is not null;
        }
        catch (SyntaxException)
        {
            return false;
        }
    }
}
