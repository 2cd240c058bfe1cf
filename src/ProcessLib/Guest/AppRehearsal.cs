namespace ProcessLib.Guest;

/// <summary>A small app for <see cref="Rehearsal"/>: it answers one typed request, and stops.</summary>
internal static class AppRehearsal
{
    public static Action[] Copies() => [Perform<int>, Perform<long>];

    private static void Perform<TCopy>()
        where TCopy : struct
    {
        var app = ProcessApp.Create();
        app.Handle<Sample, Sample>(sample =>
        {
            app.Stop();
            return sample;
        });
        Stage.Request("peer"u8, isService: false, """{"text":"a","number":1,"flag":true}"""u8);
        app.Run();
    }

    [Wire]
    internal sealed record Sample(string Text, int Number, bool Flag);
}
