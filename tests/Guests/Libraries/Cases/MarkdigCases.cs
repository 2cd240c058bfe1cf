using Markdig;

namespace Libraries;

public static class MarkdigCases
{
    private const string Page =
        "# Café *menu*\n\n| a | b |\n|---|--:|\n| 1 | ~~2~~ |\n\n- [x] done[^n] <http://bücher.example>\n\n[^n]: A note.";

    public static string Html() => Markdown.ToHtml(Page, new MarkdownPipelineBuilder().UseAdvancedExtensions().Build());

    public static string Plain_text() => Markdown.ToPlainText(Page);
}
