using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using System.Web;
using System.Xml.Linq;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// The input is tried as a client's header that a gateway response shows, where it must stay text, and as the template of a response.
/// </summary>
internal sealed class ResponseTarget : ITarget
{
    private static readonly ResponseError Error = new("Not \"Found\"", "DEFAULT_4XX");
    private static readonly SearchValues<char> CodeCharacters = SearchValues.Create("<>\"'`(;\\\n");

    private readonly Gateway _json = Build("application/json", """{"name":"$request.header.x-name","a":$context.error.messageString}""");
    private readonly Gateway _xml = Build("text/xml", """<a title="$request.header.x-name">${request.header.x-name}</a>""");
    private readonly Gateway _script = Build("text/javascript", "$request.header.x-name");

    public IEnumerable<string> Seeds =>
    [
        "\"},{\"a\":<b>&c='\u00e9\u2028",
        """{"error":$context.error.messageString,"id":"$context.requestId-$$","type":"${ context.error.responseType }"}""",
        "https://a.example/$stageVariables.a?b=$request.querystring.b&c=${request.path}$context.authorizer.claims.a.b $request.cookie.c",
    ];

    public bool Run(byte[] input)
    {
        CheckAsValue(new HeaderLine("x-name", input));
        return RendersAsTemplate(Encoding.UTF8.GetString(input));
    }

    private static Gateway Build(string contentType, string body) => Sandbox.Build(Sandbox.Load($$$"""
        responses:
          DEFAULT_4XX:
            contentType: {{{contentType}}}
            body: '{{{body}}}'
            headers: {location: "https://login.example/?next=${request.header.x-name}", x-name: $request.header.x-name}
        routes:
          GET /other: {authorizer: none}
        """));

    private static Reply Deny(Gateway gateway, HeaderLine header) => (Reply)gateway.Decide("GET", "/", header).Outcome;

    private void CheckAsValue(HeaderLine header)
    {
        var isWhole = header.Bytes.Length <= ResponseTemplate.MaxValueLength;
        var reply = Deny(_json, header);
        var json = JsonNode.Parse(reply.Body)!.AsObject();
        Must.Hold(json.Count == 2 && (!isWhole || (string?)json["name"] == header.Text), "a value changed the JSON around it");
        if (reply.Headers.Find(each => each.Name == "location").Value is { } location)
        {
            var query = HttpUtility.ParseQueryString(new Uri(location).Query);
            Must.Hold(query.Count == 1 && query["next"] == header.Text, "a value changed the URL around it");
        }

        // XML has no way to write these two, which are not characters.
        var xml = XElement.Parse(Deny(_xml, header).Body.Replace("\uFFFE", "").Replace("\uFFFF", ""));
        Must.Hold(!xml.HasElements && xml.Attributes().Count() == 1, "a value became markup");
        Must.Hold(!Deny(_script, header).Body.AsSpan().ContainsAny(CodeCharacters), "a value became code");
    }

    private bool RendersAsTemplate(string text)
    {
        var request = Request.Describe("GET", "/a?b=%0D%0A", [("cookie", "c=\"\n")]);
        var context = new PipelineContext(request, _json.Config.Api, new StoppedClock());
        try
        {
            var escaped = ResponseTemplate.Parse(text.Replace("$", "$$"));
            Must.Hold(escaped.RenderBody("text/html", Error, context) == text, "doubled dollar signs do not give the text back");
            var template = ResponseTemplate.Parse(text);
            template.RenderBody("application/json", Error, context);
            var header = template.RenderHeader("location", Error, context) ?? "";
            Must.Hold(!header.Any(char.IsControl) || text.Any(char.IsControl), "a variable put a control character in a header");
            return true;
        }
        catch (SyntaxException)
        {
            return false;
        }
    }
}
