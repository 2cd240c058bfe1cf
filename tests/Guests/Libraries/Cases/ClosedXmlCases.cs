using ClosedXML.Excel;

namespace Libraries;

public static class ClosedXmlCases
{
    public static string Formulas()
    {
        using var book = Book();
        return Show(book.Worksheet(1).Evaluate("""TEXT(SUM(B2:B3) / 2, "0.00") & UPPER(A2)""").GetText());
    }

    public static string Save_and_load()
    {
        using var book = Book();
        var stream = new MemoryStream();
        book.SaveAs(stream);
        using var copy = new XLWorkbook(stream);
        return Show(copy.Worksheet(1).CellsUsed().Select(cell => cell.GetFormattedString()));
    }

    private static XLWorkbook Book()
    {
        var book = new XLWorkbook();
        book.AddWorksheet("Lines").Cell("A1").InsertTable(Order.Sample().Lines);
        return book;
    }
}
