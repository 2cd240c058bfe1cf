using Scriban;

namespace Libraries;

public static class ScribanCases
{
    public static string Loops_and_filters() => Template
        .Parse("{{ customer | string.upcase }} {{ for line in lines | array.sort 'product' }}{{ line.count * 1.5 }};{{ end }}")
        .Render(Order.Sample());

    public static string Dates_and_numbers() =>
        Template.Parse("{{ placed | date.to_string '%d %B %Y' 'de-DE' }} {{ total | math.format 'N2' 'de-DE' }}").Render(Order.Sample());

    public static async Task<string> Liquid() => await Template.ParseLiquid("{{ name | capitalize }}").RenderAsync(new { Name = "ada" });
}
