using HtmlAgilityPack;

namespace Libraries;

public static class HtmlAgilityPackCases
{
    public static string XPath() =>
        Show(Page().DocumentNode.SelectNodes("//a[@href]")!.Select(link => HtmlEntity.DeEntitize(link.InnerText)));

    public static string Mending_and_writing() => Show(Page().DocumentNode.OuterHtml, Page().ParseErrors.Select(error => error.Code));

    private static HtmlDocument Page()
    {
        var page = new HtmlDocument();
        page.LoadHtml("<div><a href=/x>caf&eacute;</a><a>none</a><b>open</div></i>");
        return page;
    }
}
