using HandlebarsDotNet;

namespace Libraries;

public static class HandlebarsCases
{
    public static string Loops_and_helpers()
    {
        var engine = Handlebars.Create();
        engine.RegisterHelper("twice", (_, arguments) => (int)arguments[0]! * 2);
        engine.RegisterTemplate("line", "{{@index}}:{{Product}}={{twice Count}} ");
        return engine.Compile("{{Customer}} {{Placed.DayOfYear}} {{#each Lines}}{{> line}}{{/each}}")(Order.Sample());
    }

    public static string Anonymous_data_hot()
    {
        var template = Handlebars.Create().Compile("{{#if show}}{{text}}{{/if}}");
        return Hot(() => template(new { show = true, text = "<b>" }));
    }
}
