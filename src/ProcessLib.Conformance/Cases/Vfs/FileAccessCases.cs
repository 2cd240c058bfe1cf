namespace ProcessLib.Conformance;

internal static class FileAccessCases
{
    public static ConformanceCase[] All =>
    [
        new("VFS-1", "private, but answers anyone", "A sender needs the VFS's capability, and need not grant one back.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Bare), await t.Probe("b", Setup.Private.And(Messaging(VfsId))));
            await a.IsRefused(VfsId, Drive.Body("/<pkg>/pkg", "Metadata"));
            await new Drive(b, "/<pkg>/pkg").Do("", "Metadata", """{"Metadata":…}""");
        }),
        new("VFS-2", "other nodes", "The VFS ignores a request from another node.", async t =>
        {
            var d = await Drive.Create(t);
            await NetCases.SendFromAfar(t, d.Probe, VfsId, d.Request("f", "CreateFile"));
            await d.Lacks("f");
        }),
        new(
            "VFS-3",
            "malformed body",
            "A body without a path and a known action is MalformedRequest, and other fields are ignored.",
            async t =>
        {
            var a = await t.Probe("a");
            foreach (var body in new[] { "{", """{"action":"Read"}""", """{"path":"/<pkg>/pkg","action":"Shred"}""" })
                await a.Ask(VfsId, body, """{"Err":"MalformedRequest"}""");
            await a.Ask(VfsId, """{"unknown":1,"path":"/<pkg>/pkg/x","action":"CloseFile"}""", Ok);
        }),
        new("VFS-4", "success to the rsvp", "A success goes to the rsvp, with the request's metadata.", async t =>
        {
            var (d, b) = (await Drive.Create(t, "text"), await t.Probe("b", Setup.Bare));
            await b.Send(d.Probe, "question", Asking);
            await d.Probe.Send(VfsId, d.Request("f", "Len"), Inheriting with { Metadata = "meta" });
            await b.GetsResponse("""{"Len":4}""", new() { Peer = VfsId, Metadata = "meta" });
        }),
        new("VFS-5", "bare errors", "An error has neither metadata nor a blob.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Probe.Ask(
                VfsId,
                d.Request("missing", "Read"),
                Drive.IOError,
                new() { Metadata = "meta", Blob = "data" },
                new() { Metadata = None, Blob = None });
        }),
        new(
            "VFS-6",
            "blobs",
            "Only Read has a blob, typed as an octet stream even when empty, and no response has capabilities.",
            async t =>
        {
            var d = await Drive.Create(t);
            await d.Probe.Ask(VfsId, d.Request("", "CreateDrive"), Ok, and: new() { Caps = [] });
            await d.Probe.Ask(VfsId, d.Request("f", "Write"), Ok, new() { Blob = "", Mime = "text/plain" }, new() { Blob = None });
            await d.Probe.Ask(VfsId, d.Request("f", "Read"), "\"Read\"", and: new() { Blob = "", Mime = "application/octet-stream" });
        }),
        new(
            "VFS-7",
            "order of checks",
            "The path is checked first, then the capability, then the blob, and then the operation is tried.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Ask(VfsId, Drive.Body("/<other>", "Write"), Err("MalformedRequest"));
            await a.Ask(VfsId, Drive.Body("/<other>/<tag>/f", "Write"), Err("NoWriteCap"));
            await a.Ask(VfsId, Drive.Body("/<pkg>/<tag>/f", "Write"), Err("NoBlob"));
        }),
        new("VFS-8", "order of requests", "One process's requests take effect in the order sent, even if it does not wait.", async t =>
        {
            var d = await Drive.Create(t, "");
            await d.Probe.Run([
                .. "abcdefghijklmnopqrstuvwxyz".Select(letter =>
                    SendStep(VfsId, d.Request("f", "Append"), new() { Blob = $"{letter}" })),
            ]);
            await d.Contains("f", "abcdefghijklmnopqrstuvwxyz");
        }) { NotOnHyperdrive = "On Hyperdrive the order is a race." },
        new("VFS-9", "leading slashes", "A path may have any number of leading slashes, or none.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await (d with { Path = "<pkg>/<tag>" }).Contains("f", "text");
            await (d with { Path = "///<pkg>/<tag>" }).Contains("f", "text");
        }),
        new("VFS-10", "normalising", "Dots and empty segments are resolved first, and access is checked on the result.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Contains("./missing/..//f", "text");
            await d.Do("../../<other>/pkg/manifest.json", "Read", Err("NoReadCap"));
        }),
        new("VFS-11", "malformed paths", "A path must stay in the VFS, and begin with a package id and a drive.", async t =>
        {
            var a = await t.Probe("a");
            foreach (var path in new[] { "/<pkg>/pkg/../../../<tag>", "/<pkg>", "/no-colon/d/f", "/a:b:c/d/f" })
                await a.Ask(VfsId, Drive.Body(path, "Metadata"), Err("MalformedRequest"));
        }),
        new("VFS-12", "canonical name", "A drive is named with one leading slash and no trailing one, however it was asked for.", async t =>
        {
            var a = await t.Probe("a");
            await a.Ask(VfsId, Drive.Body("<pkg>//<tag>/", "CreateDrive"), Ok);
            await a.Holds(new(VfsId, """{"kind":"read","drive":"/<pkg>/<tag>"}"""));
        }),
        new("VFS-32", "listing packages and drives", "Only the root capability lists the packages, or a package's drives.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Probe.Ask(VfsId, Drive.Body("/", "ReadDir"), Err("NoReadCap"));
            await d.Probe.Ask(VfsId, Drive.Body("/<pkg>", "ReadDir"), Err("NoReadCap"));
            await t.RootOf().Ask(VfsId, Drive.Body("/", "ReadDir"), """{"ReadDir":[…{"path":"<pkg>","file_type":"Directory"}…]}""");
            await t.RootOf()
                .Ask(VfsId, Drive.Body("/<pkg>", "ReadDir"), """{"ReadDir":[…{"path":"<pkg>/<tag>","file_type":"Directory"}…]}""");
        }),
        new("VFS-44", "params as JSON", "A drive's capability works with its keys in any order and any spacing.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await (await d.Foreigner(t, new Cap(VfsId, """{ "drive" : "<drive>", "kind" : "read" }"""))).Contains("f", "text");
        }),
        new(
            "VFS-45",
            "who has access",
            "Access comes from the package, from root, or from the drive's capability, where write does not imply read.",
            async t =>
        {
            var d = await Drive.Create(t, "text");
            await (d with { Probe = await t.Probe("sibling") }).Contains("f", "text");
            await (d with { Probe = t.RootOf(NodeLink.OtherPackage) }).Contains("f", "text");
            var foreign = await d.Foreigner(t);
            await foreign.Do("f", "Write", Err("NoWriteCap"), "theirs");
            await d.Probe.Give(foreign.Probe, d.WriteCap);
            await foreign.Write("f", "theirs");
            await foreign.Do("f", "Read", Err("NoReadCap"));
        }),
        new(
            "VFS-46",
            "who makes drives",
            "CreateDrive gives its caller alone both capabilities, and a write capability does not allow it.",
            async t =>
        {
            var sibling = await t.Probe("sibling");
            var d = await Drive.Create(t);
            await d.Probe.Holds(d.ReadCap);
            await d.Probe.Holds(d.WriteCap);
            await sibling.Lacks(d.ReadCap);
            await (await d.Foreigner(t, d.WriteCap)).Do("", "CreateDrive", Err("NoWriteCap"));
        }),
        new("VFS-47", "between packages", "Copying or moving between packages needs write on both drives.", async t =>
        {
            const string Copy = """{"CopyFile":{"new_path":"/<other>/<tag>/f"}}""";
            var d = await Drive.Create(t, "text");
            var foreign = await d.Foreigner(t, d.ReadCap);
            var own = foreign with { Path = "/<other>/<tag>" };
            await own.Do("", "CreateDrive");
            await foreign.Do("f", Copy, Err("NoWriteCap"));
            await d.Do("f", """{"Rename":{"new_path":"/<other>/<tag>/f"}}""", Err("NoWriteCap"));
            await d.Probe.Give(foreign.Probe, d.WriteCap);
            await foreign.Do("f", Copy);
            await own.Contains("f", "text");
        }),
        new("VFS-48", "opening is writing", "OpenFile and CloseFile need write, so a reader goes straight to reading.", async t =>
        {
            var d = await Drive.Create(t, "text");
            var reader = await d.Foreigner(t, d.ReadCap);
            await reader.Do("f", """{"OpenFile":{"create":false}}""", Err("NoWriteCap"));
            await reader.Do("f", "CloseFile", Err("NoWriteCap"));
            await reader.Contains("f", "text", "ReadToEnd");
        }),
        new(
            "VFS-49",
            "quotes in a drive's name",
            "A drive's name is escaped in its capability, so it cannot add fields to the params.",
            async t =>
        {
            var d = new Drive(await t.Probe("a"), """/<pkg>/<tag>\",\"x\":\"y""");
            await d.Do("", "CreateDrive");
            await d.Probe.Holds(d.ReadCap, !t.IsHyperdrive);
        }) { OnHyperdrive = "It is pasted in as it is." },
        new("VFS-50", "normalised destination", "The destination of a rename is used as it was checked: normalised.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Do("f", """{"Rename":{"new_path":"<drive>/missing/../g"}}""", t.Either(Ok, Drive.IOError));
            await d.Contains(t.Either("g", "f"), "text");
        }) { OnHyperdrive = "It goes to the operating system as written." },
        new(
            "VFS-51",
            "unpacking",
            "AddZip makes its target with its parents, overwrites files of the same name and keeps the rest.",
            async t =>
        {
            var d = await Drive.Create(t);
            await d.Write("x/y", Zips.Of(("kept", "1"), ("replaced", "1")), "AddZip");
            await d.Write("x/y", Zips.Of(("replaced", "2"), ("z/", ""), ("z/deep", "2")), "AddZip");
            await d.Contains("x/y/kept", "1");
            await d.Contains("x/y/replaced", "2");
            await d.Contains("x/y/z/deep", "2");
        }),
        new(
            "VFS-52",
            "entry that climbs out",
            "An archive with an entry that leaves the target is refused, and nothing of it is written.",
            async t =>
        {
            var d = await Drive.Create(t);
            await d.Do("x", "AddZip", t.Either(Err("UnzipError"), Ok), Zips.Of(("first", "1"), ("../out", "2")));
            await d.Do("out", "Len", t.Either(Drive.IOError, """{"Len":1}"""));
            await d.Do("x/first", "Len", t.Either(Drive.IOError, """{"Len":1}"""));
        }) { OnHyperdrive = "The entry is written where it points." },
        new("VFS-53", "unlisted directories", "AddZip makes the directories that the archive does not list.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Do("", "AddZip", t.Either(Ok, Drive.IOError), Zips.Of(("x/f", "1")));
            await d.Do("x/f", "Len", t.Either("""{"Len":1}""", Drive.IOError));
        }) { OnHyperdrive = "It fails." },
        new("VFS-54", "no disk path", "ParseError names the VFS path, and not where the node keeps its files.", async t =>
        {
            var path = t.Either("<drive>/x", "…/vfs/<pkg>/<tag>/x");
            await (await Drive.Create(t)).Do("x", "AddZip", $$$$"""{"Err":{"ParseError":{"error":"…","path":"{{{{path}}}}"}}}""", "no zip");
        }) { OnHyperdrive = "It names the path on disk." },
        new("VFS-55", "pkg drive", "The pkg drive holds the installed package, which may write to it.", async t =>
        {
            var pkg = new Drive(await t.Probe("a"), "/<pkg>/pkg");
            await pkg.Contains("manifest.json", """[{"process_name":"hub",…]""");
            await pkg.Write("<tag>", "text");
            await pkg.Do("<tag>", "RemoveFile");
        }),
    ];
}
