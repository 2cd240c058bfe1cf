using System.Globalization;
using System.Resources;

namespace BaseLibrary;

public static class ResourceCases
{
    private static ResourceManager Words => new("BaseLibrary.Resources.Words", typeof(ResourceCases).Assembly);

    [Gives("Hello | Hello")]
    public static string Neutral() => Show(Words.GetString("Greeting"), Words.GetString("Greeting", new CultureInfo("ja-JP")));

    [Gives("Hallo | Olá")]
    public static string Satellites() =>
        Show(Words.GetString("Greeting", new CultureInfo("de-DE")), Words.GetString("Greeting", new CultureInfo("pt-PT")));

    [Gives("Servus | Tschüss")]
    public static string Falls_back_to_the_parent_culture()
    {
        CultureInfo.CurrentUICulture = new("de-AT");
        return Show(Words.GetString("Greeting"), Words.GetString("Farewell"));
    }

    public static string Embedded_names() => Show(typeof(ResourceCases).Assembly.GetManifestResourceNames().AsEnumerable());

    public static string Messages_of_the_framework()
    {
        CultureInfo.CurrentUICulture = new("de-DE");
        return Show(
            Throws<FormatException>(() => int.Parse("x")).Message,
            Throws<InvalidOperationException>(() => new int[0].Max()).Message);
    }
}
