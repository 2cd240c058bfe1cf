namespace ProcessLib.Conformance;

internal static class HomepageCases
{
    private const string GetApps = "\"GetApps\"";

    public static ConformanceCase[] All =>
    [
        new("HOM-1", "add", "Add sets the sender's one entry, with its path beneath the sender's id.", async t =>
        {
            var a = await Listed(t, "a");
            await a.Send(HomepageId, """{"Add":{"label":"Second","icon":"AA==","path":"/page","widget":"w"}}""");
            await a.Ask(
                HomepageId,
                GetApps,
                """{"GetApps":[…{"id":"<a>",…"path":"/<a>/page","label":"Second","base64_icon":"AA==","widget":"w",…]}""");
            await Lists(t, a, "<tag>-a first", false);
        }),
        new("HOM-2", "remove", "Remove deletes the sender's entry.", async t =>
        {
            var a = await Listed(t, "a");
            await a.Send(HomepageId, "\"Remove\"");
            await Lists(t, a, "<a>", false);
        }),
        new("HOM-3", "remove another's", "RemoveOther works only with the homepage's capability for it attached.", async t =>
        {
            Cap right = new(HomepageId, "\"RemoveOther\"");
            var (_, b) = (await Listed(t, "a"), await t.Probe("b", new Setup().And(right)));
            await b.Send(HomepageId, """{"RemoveOther":"<a>"}""");
            await Lists(t, b, "<a>", true);
            await b.Send(HomepageId, """{"RemoveOther":"<a>"}""", new() { Caps = [right] });
            await Lists(t, b, "<a>", false);
        }),
        new("HOM-4", "queries", "GetApps describes each entry, and GetPushSubscription gives none.", async t =>
        {
            var a = await Listed(t, "a");
            await a.Ask(HomepageId, GetApps, """
                {"GetApps":[…{"id":"<a>","process":"<tag>-a","package_name":"conformance","publisher":"suite.test","path":null,"label":"<tag>-a first",…"favorite":false}…]}
                """);
            await a.Ask(HomepageId, "\"GetPushSubscription\"", """{"PushSubscription":null}""");
        }),
        new("HOM-5", "over HTTP", "The homepage serves its list to those logged in, and its stylesheet to anyone.", async t =>
        {
            await Listed(t, "a");
            await t.Web("GET /apps", await t.Cookie()).Is(200, """[…"id":"<a>"…]""");
            await t.Web("GET /hyperware.css").Is(200, null, "content-type: text/css…");
        }),
    ];

    private static async Task<Probe> Listed(Trial t, string name)
    {
        var probe = await t.Probe(name);
        t.Finally(() => probe.Run(SendStep(HomepageId, "\"Remove\""), CallStep(HomepageId, GetApps)));
        await probe.Send(HomepageId, $$$"""{"Add":{"label":"<tag>-{{{name}}} first"}}""");
        await Lists(t, probe, probe.Id, true);
        return probe;
    }

    private static async Task Lists(Trial t, Probe asker, string text, bool expected) => Require(
        t.Vars.Matches((await asker.Ask(HomepageId, GetApps, "…")).Body!, $"…\"{text}\"…") == expected,
        $"The homepage should {(expected ? "" : "not ")}list {t.Vars.Fill(text)}.");
}
