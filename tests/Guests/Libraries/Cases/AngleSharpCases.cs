using AngleSharp;
using AngleSharp.Html.Parser;

namespace Libraries;

public static class AngleSharpCases
{
    public static string Selectors() => Show(new HtmlParser().ParseDocument("<ul><li>a<li class=x>b &euro;<li>c</ul>")
        .QuerySelectorAll("li:nth-child(n+2)").Select(item => (item.ClassName, item.TextContent)));

    public static async Task<string> Loading_and_editing()
    {
        using var context = BrowsingContext.New(AngleSharp.Configuration.Default);
        var document = await context.OpenAsync(response => response.Content("<meta charset=utf-8><table><td>é</table>"));
        document.QuerySelector("td")!.SetAttribute("title", "a&b");
        return document.ToHtml();
    }
}
