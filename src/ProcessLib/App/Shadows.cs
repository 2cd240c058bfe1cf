using System.Text.Json;

namespace ProcessLib;

/// <summary>Finds the handlers whose requests a handler of another type, added earlier, can read too and so takes.</summary>
internal static class Shadows
{
    public static void Report(HandlerFamily[] families, Action<string> warn)
    {
        for (var i = 1; i < families.Length; i++)
        {
            foreach (var handler in (AppHandler[])[.. families[i].Cases, .. families[i].Whole])
            {
                string? warning = null;
                for (var earlier = 0; earlier < i && warning is null; earlier++)
                    warning = Find(families[earlier], families[i], handler);
                if (warning is not null)
                    warn(warning);
            }
        }
    }

    private static string? Find(HandlerFamily earlier, HandlerFamily later, AppHandler handler)
    {
        const string Reorder = "Add it after the other.";
        var whole = earlier.Find(null, handler.Callers);
        if (whole is not null && earlier.Key as Type == typeof(JsonElement))
            return Warning(whole, handler, "it takes any JSON. " + Reorder);
        var required = earlier.Outline?.RequiredFields;
        if (later.Outline?.RequiredFields is { } fields)
        {
            return whole is not null && required is not null && Array.TrueForAll(required, field => Array.IndexOf(fields, field) >= 0)
                ? Warning(whole, handler, "it requires no field that the other lacks. Make them cases of one union.")
                : null;
        }

        if (later.Outline is not { Tags: { } tags } outline)
            return null;
        for (var i = 0; i < tags.Length; i++)
        {
            var (tag, type) = (tags[i], outline.Cases?[i]);
            if (later.Find(type, handler.Callers) != handler)
                continue;
            if (earlier.Outline?.Tags is { } taken && Array.IndexOf(taken, tag) is >= 0 and var at
                && earlier.Find(earlier.Outline.Cases?[at], handler.Callers) is { } other)
                return Warning(other, handler, $"both {earlier.Name} and {later.Name} have the tag \"{tag}\". Rename one of them.");
            if (whole is not null && required is not null && Array.TrueForAll(required, field => field == tag))
                return Warning(whole, handler, $"it reads {{\"{tag}\":...}} as its own. " + Reorder);
            if (whole is not null && earlier.Key as Type == typeof(string))
                return Warning(whole, handler, "a case without members is a string too. " + Reorder);
        }

        return null;
    }

    private static string Warning(AppHandler earlier, AppHandler later, string why) =>
        $"{earlier.Name} shadows {char.ToLowerInvariant(later.Name[0])}{later.Name[1..]}, which was added after it: {why}";
}
