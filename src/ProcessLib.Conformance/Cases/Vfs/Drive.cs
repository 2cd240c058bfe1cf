namespace ProcessLib.Conformance;

/// <summary>A probe's requests about the files under one path. An action that is a bare name is written without its quotes.</summary>
internal sealed record Drive(Probe Probe, string Path)
{
    public const string IOError = """{"Err":{"IOError":"…"}}""";

    public Cap ReadCap => new(VfsId, $$"""{"kind":"read","drive":"{{Path}}"}""");

    public Cap WriteCap => new(VfsId, $$"""{"kind":"write","drive":"{{Path}}"}""");

    /// <summary>A new drive, <c>&lt;drive&gt;</c>, of a new probe <c>a</c>, with the file <c>f</c> if its content is given.</summary>
    public static async Task<Drive> Create(Trial t, string? content = null)
    {
        t.Vars["drive"] = "/<pkg>/<tag>";
        var drive = new Drive(await t.Probe("a"), "<drive>");
        await drive.Do("", "CreateDrive");
        if (content is not null)
            await drive.Write("f", content);
        return drive;
    }

    public static string Body(string path, string action) =>
        $$"""{"path":"{{path}}","action":{{(action[0] == '{' ? action : $"\"{action}\"")}} }""";

    public string Request(string name, string action) => Body(name == "" ? Path : $"{Path}/{name}", action);

    public Task<Msg> Do(string name, string action, string expected = Ok, Bytes? blob = null) =>
        Probe.Ask(VfsId, Request(name, action), expected, new() { Blob = blob });

    public Task Fails(string name, string action, Bytes? blob = null) => Do(name, action, IOError, blob);

    public Task Write(string name, Bytes content, string action = "Write") => Do(name, action, Ok, content);

    public Task Contains(string name, Bytes content, string action = "Read") =>
        Probe.Ask(VfsId, Request(name, action), "\"Read\"", and: new() { Blob = content });

    public Task Lacks(string name) => Fails(name, "Metadata");

    public Task Seek(int offset) => Do("f", """{"Seek":{"Start":""" + offset + "}}", """{"SeekFrom":{"new_offset":""" + offset + "}}");

    public Task CursorIs(int offset) => Do("f", """{"Seek":{"Current":0}}""", """{"SeekFrom":{"new_offset":""" + offset + "}}");

    /// <summary>The same drive as a new probe <c>b</c> of another package sees it, when it has been given these capabilities.</summary>
    public async Task<Drive> Foreigner(Trial t, params Cap[] caps)
    {
        var other = await t.Probe("b", Setup.Foreign);
        await Probe.Give(other, caps);
        return this with { Probe = other };
    }
}
