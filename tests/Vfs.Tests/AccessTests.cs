namespace ProcessLib.Vfs.Tests;

public sealed class AccessTests : VfsFixture
{
    private const string NoRead = """{"Err":"NoReadCap"}""";
    private const string NoWrite = """{"Err":"NoWriteCap"}""";

    private static readonly string[] Reads =
        [
            "Read",
            "ReadToEnd",
            """{"ReadExact":{"length":0}}""",
            "ReadToString",
            """{"Seek":{"Start":0}}""",
            "Len",
            "Metadata",
            "ReadDir",
            "Hash",
        ];

    private static readonly string[] Writes =
    [
        "CreateDir",
        "CreateDirAll",
        "CreateFile",
        """{"OpenFile":{"create":false}}""",
        "CloseFile",
        "Write",
        "WriteAll",
        "Append",
        "SyncAll",
        """{"SetLen":0}""", "AddZip", To("CopyFile", "b"), To("Rename", "b"), "RemoveFile", "RemoveDir", "RemoveDirAll",
    ];

    private Probe _stranger = null!;

    [SetUp]
    public Task AddStranger()
    {
        _stranger = Test.AddProbe("main:other:pub.os");
        return Do("a", "Write", "secret");
    }

    [Test]
    public async Task The_Files_walkthrough()
    {
        static IEnumerable<string> Names(VfsDirectory directory) => directory.List().Select(entry => entry.Name);
        var refusal = Assert.ThrowsAsync<VfsException>(() =>
            _stranger.RunAsync(process => process.Vfs.Directory("/app:pub.os/notes").List()));
        await Owner.RunAsync(process =>
        {
            var drive = process.Vfs.CreateDrive("notes");
            drive.File("hello.txt").WriteAllText("hi");
            drive.Share(new Request(_stranger.Address, "look"));
        });
        var offer = await _stranger.NextRequestAsync();
        Assert.That(await Send("/app:pub.os/notes", "ReadDir", from: _stranger), Is.EqualTo(NoRead), "before it is saved");

        await _stranger.RunAsync(process =>
        {
            var drive = process.Vfs.AcceptDrives(offer).Single();
            Assert.That(Names(drive), Is.EqualTo(new[] { "hello.txt" }));
            Assert.That(drive.File("hello.txt").ReadAllText(), Is.EqualTo("hi"));
            Assert.That(
                Assert.Throws<VfsException>(() => drive.File("hello.txt").WriteAllText("no")).Kind,
                Is.EqualTo(VfsErrorKind.AccessDenied));
            Assert.That(() => drive.GetCapabilities(DriveAccess.Write), Throws.InvalidOperationException);
            Assert.That(Names(process.Vfs.TempDrive), Is.Empty);
        });
        Assert.That(refusal.Kind, Is.EqualTo(VfsErrorKind.AccessDenied));
    }

    [Test]
    public void VFS_1_a_sender_needs_messaging()
    {
        var error = Assert.ThrowsAsync<VfsException>(() =>
            Test.AddProbe("mute:app:pub.os", Bare).RunAsync(process => process.Vfs.CreateDrive("x")));

        Assert.That((error.Kind, error.Message.Contains("\"vfs:distro:sys\"")), Is.EqualTo((VfsErrorKind.NoResponse, true)));
    }

    [Test]
    public async Task VFS_1_a_private_sender_need_grant_nothing()
    {
        var hermit = Test.AddProbe("hermit:app:pub.os", Bare);
        hermit.Allow(Service);

        Assert.That(await Read("a", from: hermit), Is.EqualTo("secret"));
    }

    [Test]
    public async Task VFS_45_48_each_action_needs_its_own_capability([Values("none", "read", "write")] string held)
    {
        Give($$"""{"drive":"/app:pub.os/data","kind":"{{held}}"}""");

        foreach (var action in Reads)
            Assert.That(await Send("a", action, from: _stranger), held == "read" ? Is.Not.EqualTo(NoRead) : Is.EqualTo(NoRead), action);
        foreach (var action in Writes)
            Assert.That(await Send("a", action, from: _stranger), held == "write" ? Is.Not.EqualTo(NoWrite) : Is.EqualTo(NoWrite), action);
        Assert.That(await Send(Drive, "CreateDrive", from: _stranger), Is.EqualTo(NoWrite));
    }

    [Test]
    public async Task VFS_10_the_drive_is_taken_from_the_normalised_path() =>
        Assert.That(await Send("/other:pub.os/mine/../../app:pub.os/data/a", "Read", from: _stranger), Is.EqualTo(NoRead));

    [Test]
    public async Task VFS_46_49_creating_a_drive_grants_the_caller_alone_exactly_that_drive()
    {
        var sibling = Test.AddProbe("sibling:other:pub.os");
        await Do("""/other:pub.os/x", "kind": "y""", "CreateDrive", from: _stranger);

        Assert.That(await Held(_stranger), Is.EquivalentTo(new[]
        {
            """{"kind": "read", "drive": "/other:pub.os/x\", \"kind\": \"y"}""",
            """{"kind": "write", "drive": "/other:pub.os/x\", \"kind\": \"y"}""",
        }));
        Assert.That(await Held(sibling), Is.Empty);
    }

    [Test]
    public async Task VFS_47_crossing_packages_needs_write_on_both_drives([Values("Rename", "CopyFile")] string action)
    {
        Give("""{"kind":"write","drive":"/app:pub.os/data"}""");
        await Do("/other:pub.os/mine", "CreateDirAll", from: _stranger);
        Assert.That(await Send("a", To(action, "/other:pub.os/mine/a"), from: _stranger), Is.EqualTo(NoWrite));
        Assert.That(await Send("a", To(action, "/other:pub.os/mine/a")), Is.EqualTo(NoWrite));
        Assert.That(await Send("a", To(action, "/../a")), Is.EqualTo(Malformed));

        await Do("/other:pub.os/mine", "CreateDrive", from: _stranger);
        await Do("a", To(action, "/other:pub.os/mine/a"), from: _stranger);

        Assert.That(await Read("/other:pub.os/mine/a", from: _stranger), Is.EqualTo("secret"));
    }

    [Test]
    public async Task VFS_32_only_root_lists_packages_and_drives()
    {
        foreach (var path in new[] { "/", "/app:pub.os", "/.." })
            Assert.That(await Send(path, "ReadDir"), Is.EqualTo(NoRead));
        Give("""{"root":true}""");

        Assert.That(
            await Send("/", "ReadDir", from: _stranger),
            Is.EqualTo("""{"ReadDir":[{"path":"app:pub.os","file_type":"Directory"}]}"""));
        Assert.That(
            await Send("/app:pub.os", "ReadDir", from: _stranger),
            Is.EqualTo("""{"ReadDir":[{"path":"app:pub.os/data","file_type":"Directory"}]}"""));
        Assert.That(await Send("/..", "ReadDir", from: _stranger), Is.EqualTo(Malformed));
        Assert.That(await Read("a", from: _stranger), Is.EqualTo("secret"));
    }

    private void Give(string @params) => Node.Grant(_stranger.Address.Process, new Capability(Service, @params));

    private async Task<IEnumerable<string>> Held(Probe probe) => (await probe.RunAsync(process => process.GetCapabilities()))
        .Where(capability => capability.Issuer == Service && capability != Capability.Messaging(Service))
        .Select(capability => capability.Params);
}
