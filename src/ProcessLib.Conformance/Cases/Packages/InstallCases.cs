namespace ProcessLib.Conformance;

internal static class InstallCases
{
    private const string NewPackage = """{"NewPackage":{"package_id":<ownJson>,"mirror":false}}""";
    private const string Uninstall = """{"Uninstall":<ownJson>}""";

    public static ConformanceCase[] All =>
    [
        new(
            "PKG-1",
            "manifest",
            "Each entry of the manifest starts a process with those settings, and unknown fields are ignored.",
            async t =>
        {
            var (p, q) = (t.Adopt("p", "p:<own>"), t.Adopt("q", "q:<own>"));
            await t.Install("""
                [{"process_name":"p","process_wasm_path":"/probe.wasm","on_exit":"Restart","request_networking":true,
                  "request_capabilities":[],"grant_capabilities":[],"public":true,"unknown":1},
                 {"process_name":"q","process_wasm_path":"/probe.wasm","on_exit":"None","request_networking":false,
                  "request_capabilities":[],"grant_capabilities":["http-server:distro:sys"],"public":false}]
                """);
            await t.Describes(p, """{…"on_exit":"Restart",…"public":true}""");
            await t.Describes(q, """{…"on_exit":"None",…"public":false}""");
            await p.Holds(Network);
            await q.Lacks(Network);
        }),
        new("PKG-1", "required fields", "A manifest entry that lacks a field is refused.", async t =>
            Require(
                await t.TryInstall(Manifest().Replace(",\"public\":true", "", StringComparison.Ordinal)) is not null,
                "It was installed.")),
        new(
            "PKG-2",
            "capability entries",
            "An entry is an id, for messaging, or a process with params; a request names the issuer and a grant the recipient.",
            async t =>
        {
            var (a, p) = (await t.Probe("a", Setup.Bare), t.Adopt("p", "p:<own>"));
            await t.Install(Manifest("""["<a>",{"process":"<a>","params":{"x":[1]}}]""", """["<a>",{"process":"<a>","params":"y"}]"""));
            await p.Holds(Messaging(a));
            await p.Holds(new(a, """{"x":[1]}"""));
            await a.Holds(Messaging(p));
            await a.Holds(new(p, "\"y\""));
        }),
        new("PKG-2", "malformed entry", "A malformed capability entry fails the install.", async t =>
            Require(
                (await t.TryInstall(Manifest("""["not an id"]""")) is null) == t.IsHyperdrive,
                t.Either("It was installed.", "It was refused.")))
        { OnHyperdrive = "It is skipped." },
        new("PKG-3", "path without a slash", "A Wasm path need not begin with a slash.", async t =>
        {
            var p = t.Adopt("p", "p:<own>");
            await t.Install(Manifest().Replace("/probe", "probe", StringComparison.Ordinal));
            await p.Starts();
        }),
        new("PKG-7", "version hash", "A zip is known by its SHA-256 in lower-case hex, and another hash installs nothing.", async t =>
        {
            var zip = await Upload(t);
            await t.Rpc(StoreId, RpcClient.InstallBody(t.Vars["own"], new string('0', 64)), """{"InstallResponse":"Failure"}""");
            await t.Rpc(StoreId, RpcClient.InstallBody(t.Vars["own"], RpcClient.HashOf(zip)), """{"InstallResponse":"Success"}""");
        }),
        new("APP-1", "new package", "NewPackage takes a zip in the blob, and says when there is none.", async t =>
        {
            await t.Rpc(StoreId, NewPackage, """{"NewPackageResponse":"NoBlob"}""");
            await t.Install("[]");
        }),
        new("APP-2", "install", "Install fails for a package that was never sent.", t =>
            t.Rpc(StoreId, RpcClient.InstallBody(t.Vars["own"], new string('0', 64)), """{"InstallResponse":"Failure"}""")),
        new("APP-3", "uninstall", "Uninstall succeeds once for an installed package, and then fails.", async t =>
        {
            await t.Install("[]");
            await t.Rpc(StoreId, Uninstall, """{"UninstallResponse":"Success"}""");
            await t.Rpc(StoreId, Uninstall, """{"UninstallResponse":"Failure"}""");
        }),
        new("APP-4", "list of APIs", "Apis lists the installed packages that have an api.zip.", async t =>
        {
            await t.Install("[]", ("api.zip", Zips.Of(("x.wit", "interface x {}"))));
            var list = await t.Rpc(StoreId, "\"Apis\"", """{"ApisResponse":{"apis":[…<ownJson>…]}}""");
            Require(!t.Vars.Matches(list.Body!, """…"conformance-other"…"""), "A package without an API is listed.");
        }),
        new("APP-5", "one API", "GetApi gives the package's api.zip as the blob, or fails.", async t =>
        {
            var api = Zips.Of(("x.wit", "interface x {}"));
            await t.Rpc(StoreId, """{"GetApi":<ownJson>}""", """{"GetApiResponse":"Failure"}""");
            await t.Install("[]", ("api.zip", api));
            await t.Rpc(StoreId, """{"GetApi":<ownJson>}""", """{"GetApiResponse":"Success"}""", and: new() { Blob = api });
        }),
        new("INS-1", "upload starts nothing", "NewPackage starts no process; Install does.", async t =>
        {
            var p = t.Adopt("p", "p:<own>");
            var zip = await Upload(t);
            await t.IsAbsent(p);
            await t.Rpc(StoreId, RpcClient.InstallBody(t.Vars["own"], RpcClient.HashOf(zip)), """{"InstallResponse":"Success"}""");
            await p.Starts();
        }),
        new(
            "INS-2",
            "pkg drive",
            "An install replaces the pkg drive with the zip's files, the zip itself, and api.zip unpacked.",
            async t =>
        {
            await t.Install("[]", ("old.txt", "old"));
            await t.Install("[]", ("new.txt", "new"), ("api.zip", Zips.Of(("x.wit", "interface x {}"))));
            var pkg = new Drive(t.RootOf(), "/<own>/pkg");
            await pkg.Contains("new.txt", "new");
            await pkg.Contains("api/x.wit", "interface x {}");
            await pkg.Do("<own>.zip", "Metadata", """{"Metadata":{"file_type":"File",…}}""");
            await pkg.Lacks("old.txt");
        }),
        new(
            "INS-3",
            "default capabilities",
            "An installed process holds read and write on its pkg drive, but not messaging for the VFS.",
            async t =>
        {
            var p = t.Adopt("p", "p:<own>");
            await t.Install(Manifest());
            await p.Holds(new(VfsId, """{"kind":"read","drive":"/<own>/pkg"}"""));
            await p.Holds(new(VfsId, """{"kind":"write","drive":"/<own>/pkg"}"""));
            await p.Lacks(Messaging(VfsId));
            await t.Describes(p, """{…"wit_version":1,…}""");
        }),
        new(
            "INS-4",
            "grants within a package",
            "Grants are made once all of the package's processes exist, so one can name a later entry.",
            async t =>
        {
            var (p, q) = (t.Adopt("p", "p:<own>"), t.Adopt("q", "q:<own>"));
            await t.Install(Manifest(grants: """["q:<own>"]""")[..^1] + "," + Manifest(name: "q")[1..]);
            await q.Holds(Messaging(p));
        }),
        new("INS-5", "failed install", "An install that fails leaves the old version running.", async t =>
        {
            var p = t.Adopt("p", "p:<own>");
            await t.Install(Manifest(), ("old.txt", "old"));
            Require(
                await t.TryInstall(Manifest().Replace("probe.wasm", "missing.wasm", StringComparison.Ordinal)) is not null,
                "It was installed.");
            await new Drive(t.RootOf(), "/<own>/pkg").Contains("old.txt", "old");
            await p.GetsNothing();
        }) { NotOnHyperdrive = "It would leave a half-installed package." },
        new("INS-5", "spawned processes", "Uninstalling also stops the processes that the package spawned.", async t =>
        {
            var p = t.Adopt("p", "p:<own>");
            await t.Install(Manifest("""["vfs:distro:sys"]"""));
            var child = await p.Spawn("child", Setup.Bare with { Package = "<own>" });
            await t.Rpc(StoreId, Uninstall, """{"UninstallResponse":"Success"}""");
            await t.Describes(child, t.Either("null", "{…}"));
        }) { OnHyperdrive = "They live on." },
        new(
            "INS-6",
            "what uninstalling keeps",
            "Uninstalling ends the processes and deletes the pkg drive, but keeps other drives and state.",
            async t =>
        {
            var p = t.Adopt("p", "p:<own>");
            await t.Install(Manifest("""["vfs:distro:sys"]"""));
            await p.SetState("kept");
            await new Drive(p, "/<own>/data").Do("", "CreateDrive");
            await new Drive(p, "/<own>/data").Write("f", "kept");
            await t.Rpc(StoreId, Uninstall, """{"UninstallResponse":"Success"}""");
            await t.Gone(p);
            await new Drive(t.RootOf(), "/<own>/pkg").Lacks("manifest.json");
            await new Drive(t.RootOf(), "/<own>/data").Contains("f", "kept");
            await t.Rpc(StateId, """{"GetState":"<p>"}""", "\"GetState\"", and: new() { Blob = "kept" });
        }),
    ];

    private static string Manifest(string requests = "[]", string grants = "[]", string name = "p") => $$"""
        [{"process_name":"{{name}}","process_wasm_path":"/probe.wasm","on_exit":"None","request_networking":false,
          "request_capabilities":{{requests}},"grant_capabilities":{{grants}},"public":true}]
        """;

    private static async Task<Bytes> Upload(Trial t)
    {
        var zip = Zips.Package(Manifest());
        t.RemoveOwnPackageFinally();
        await t.Rpc(StoreId, NewPackage, """{"NewPackageResponse":"Success"}""", new() { Blob = zip });
        return zip;
    }
}
