using System.Globalization;
using ExtAuthz.Portal.Routes;
using Microsoft.AspNetCore.Html;

namespace ExtAuthz.Portal.Pages.Shared;

/// <summary>Small pieces of pages. All text goes through the HTML encoder.</summary>
internal static class Markup
{
    /// <summary>Shows what is between backticks as code.</summary>
    public static IHtmlContent Message(string text)
    {
        var html = new HtmlContentBuilder();
        foreach (var (index, part) in text.Split('`').Index())
        {
            var isCode = index % 2 == 1;
            html.AppendFormat(CultureInfo.InvariantCulture, isCode ? "<code>{0}</code>" : "{0}", part);
        }

        return html;
    }

    public static IHtmlContent RouteKey(string key)
    {
        var parts = key.Split(' ', 2);
        var format = parts.Length == 1
            ? """<span class="key">{0}</span>"""
            : """<span class="key"><span class="method" data-method="{0}">{0}</span> <span>{1}</span></span>""";
        return new HtmlContentBuilder().AppendFormat(CultureInfo.InvariantCulture, format, [.. parts]);
    }

    public static IHtmlContent Scopes(IEnumerable<string> scopes, string separator = "")
    {
        var html = new HtmlContentBuilder().AppendHtml("""<span class="scopes">""");
        foreach (var (index, scope) in scopes.Index())
        {
            html.Append(index > 0 ? separator : "");
            html.AppendFormat(CultureInfo.InvariantCulture, """<code class="scope">{0}</code> """, scope);
        }

        return html.AppendHtml("</span>");
    }

    /// <summary>Those of a route's scopes that are among the given ones.</summary>
    public static IHtmlContent ScopesOf(ApiRoute route, IReadOnlyCollection<string> among) => route.Scopes.Count == 0
        ? new HtmlString("""<span class="muted small">any scope</span>""")
        : Scopes(route.Scopes.Where(among.Contains), separator: "or ");

    public static string Count(int count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}

/// <summary>Text to copy, with a button that copies it.</summary>
internal sealed record Snippet(string Label, string Text);

/// <summary>A route with what else a call needs, and perhaps the call.</summary>
internal sealed record RouteRow(ApiRoute Route, IReadOnlyList<string> ClientScopes, string? ClientId = null, string? Command = null);
