using System.Net;
using System.Net.Http.Headers;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace ExtAuthz.EndToEnd.Portal.Harness;

internal sealed record WebPage(int Status, Uri Url, HttpResponseHeaders Headers, string Html)
{
    public IHtmlDocument Document => field ??= new HtmlParser().ParseDocument(Html);

    public string Text => TextOf("main");

    public string TextOf(string selector) => string.Join(' ', All(selector));

    public List<string> All(string selector) => [.. Document.QuerySelectorAll(selector).Select(Words)];

    public static string Words(IElement element) => Regex.Replace(element.TextContent, @"\s+", " ").Trim();
}

/// <summary>A browser without scripts: cookies, redirects, links and forms. It sends what is for the portal's URL to its address.</summary>
internal sealed class Visitor(string portalUrl) : IDisposable
{
    private readonly HttpClient _http =
        new(new SocketsHttpHandler { UseProxy = false, UseCookies = false, AllowAutoRedirect = false }) { Timeout = Wait.Limit };

    public required string Address { get; set; }

    public CookieContainer Cookies { get; } = new();

    public Dictionary<string, string> Headers { get; } = [];

    public bool FollowsRedirects { get; set; } = true;

    /// <summary>Every response so far, redirects included.</summary>
    public List<WebPage> History { get; } = [];

    public Task<WebPage> Get(string path) => Send(HttpMethod.Get, new Uri(portalUrl + path));

    /// <summary>Posts any fields to any path, with a valid antiforgery token.</summary>
    public async Task<WebPage> Post(string path, params (string Name, string Value)[] fields)
    {
        var token = (await Get("/signed-out")).Document.QuerySelector("[name=__RequestVerificationToken]")!.GetAttribute("value")!;
        return await Send(HttpMethod.Post, new Uri(portalUrl + path), [("__RequestVerificationToken", token), .. fields]);
    }

    /// <summary>Follows a link, or submits a button's form. The given fields replace the form's own of the same name.</summary>
    public Task<WebPage> Click(WebPage page, string label, params (string Name, string Value)[] fields)
    {
        var target = page.Document.QuerySelectorAll("a, button").FirstOrDefault(element => WebPage.Words(element) == label);
        Assert.True(target is not null, $"No `{label}` on {page.Url} ({page.Status}): {page.TextOf("body")}");
        if (target is not IHtmlButtonElement { Form: { } form })
        {
            return Send(HttpMethod.Get, new Uri(page.Url, target.GetAttribute("href")));
        }

        var own = form.QuerySelectorAll<IHtmlInputElement>("input[name]")
            .Where(input => input.Type != "checkbox" || input.IsChecked)
            .Where(input => !fields.Any(field => field.Name == input.Name))
            .Select(input => (input.Name!, input.Value));
        if (target.GetAttribute("name") is { } name)
        {
            own = own.Append((name, target.GetAttribute("value")!));
        }

        var action = target.GetAttribute("formaction") ?? form.GetAttribute("action");
        return Send(HttpMethod.Post, new Uri(page.Url, action), [.. own, .. fields]);
    }

    public async Task<WebPage> Review(string name, params string[] routes) =>
        await Click(await Get("/clients/new"), "Review the scopes", [("name", name), .. routes.Select(route => ("routes", route))]);

    public async Task<WebPage> Create(string name, params string[] routes) => await Click(await Review(name, routes), "Create the client");

    public async Task<WebPage> Send(HttpMethod method, Uri url, (string Name, string Value)[]? form = null)
    {
        Assert.True(url.IsLoopback || url.AbsoluteUri.StartsWith(portalUrl + "/", StringComparison.Ordinal), $"Led away to {url}");
        var isForPortal = url.GetLeftPart(UriPartial.Authority) == portalUrl;
        using var request = new HttpRequestMessage(method, isForPortal ? new Uri(Address + url.PathAndQuery) : url);
        request.Content = form is null ? null : new FormUrlEncodedContent(form.Select(each => KeyValuePair.Create(each.Name, each.Value)));
        foreach (var (name, value) in Headers.Append(new("cookie", Cookies.GetCookieHeader(url))))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await _http.SendAsync(request);
        foreach (var cookie in response.Headers.TryGetValues("set-cookie", out var cookies) ? cookies : [])
        {
            Cookies.SetCookies(url, cookie);
        }

        var page = new WebPage((int)response.StatusCode, url, response.Headers, await response.Content.ReadAsStringAsync());
        lock (History)
        {
            History.Add(page);
        }

        return FollowsRedirects && response.Headers.Location is { } next ? await Send(HttpMethod.Get, new Uri(url, next)) : page;
    }

    public void Dispose() => _http.Dispose();
}
