using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Html;

namespace ExtAuthz.Portal.Pages.Shared;

/// <summary>The style sheet or the script. They are part of each page, so that no file is served without sign-in.</summary>
internal sealed class InlineAsset
{
    private InlineAsset(string name)
    {
        using var reader = new StreamReader(typeof(InlineAsset).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes the text after it has changed CRLF to LF.
        var text = reader.ReadToEnd().ReplaceLineEndings("\n");
        Content = new HtmlString(text);
        Hash = $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";
    }

    public static InlineAsset Style { get; } = new("portal.css");

    public static InlineAsset Script { get; } = new("portal.js");

    public IHtmlContent Content { get; }

    /// <summary>For the Content-Security-Policy.</summary>
    public string Hash { get; }
}
