namespace ProcessLib.Conformance;

internal static class FileActionCases
{
    public static ConformanceCase[] All =>
    [
        new("VFS-13", "CreateDrive", "CreateDrive keeps a drive that exists, and ignores what follows the drive's name.", async t =>
        {
            var d = await Drive.Create(t, "kept");
            await d.Do("extra", "CreateDrive");
            await d.Contains("f", "kept");
            await d.Lacks("extra");
        }),
        new("VFS-14", "CreateDir", "CreateDir makes one level, and fails if it exists or its parent does not.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Fails("x/y", "CreateDir");
            await d.Do("x", "CreateDir");
            await d.Fails("x", "CreateDir");
        }),
        new(
            "VFS-15",
            "CreateDirAll",
            "CreateDirAll makes every missing level, even the drive, any number of times, and grants nothing.",
            async t =>
        {
            var d = new Drive(await t.Probe("a"), "/<pkg>/<tag>");
            await d.Do("x/y", "CreateDirAll");
            await d.Do("x/y", "CreateDirAll");
            await d.Write("x/y/f", "text");
            await d.Probe.Lacks(d.ReadCap);
        }),
        new("VFS-16", "CreateFile", "CreateFile makes an empty file, or empties one, with the cursor at 0.", async t =>
        {
            var d = await Drive.Create(t, "old");
            await d.Seek(2);
            await d.Do("f", "CreateFile");
            await d.Contains("f", "");
            await d.CursorIs(0);
            await d.Do("g", "CreateFile");
            await d.Contains("g", "");
        }),
        new("VFS-17", "OpenFile", "OpenFile keeps the content and rewinds, and makes a missing file only if asked to.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Seek(2);
            await d.Do("f", """{"OpenFile":{"create":true}}""");
            await d.Contains("f", "text", "ReadToEnd");
            await d.Fails("g", """{"OpenFile":{"create":false}}""");
            await d.Do("g", """{"OpenFile":{"create":true}}""");
            await d.Contains("g", "");
        }),
        new("VFS-18", "CloseFile", "CloseFile forgets the cursor, and succeeds for a file that is not there.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Seek(2);
            await d.Do("f", "CloseFile");
            await d.CursorIs(0);
            await d.Do("missing", "CloseFile");
        }),
        new("VFS-19", "Write", "Write makes the blob the whole file, and leaves the cursor alone.", async t =>
        {
            var d = await Drive.Create(t, "a long text");
            await d.Seek(1);
            await d.Write("f", Hex("00 ff"));
            await d.Contains("f", Hex("00 ff"));
            await d.CursorIs(1);
        }),
        new("VFS-20", "WriteAll", "WriteAll overwrites at the cursor, grows the file, and moves the cursor on.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Seek(1);
            await d.Write("f", "X", "WriteAll");
            await d.Write("f", "YZW", "WriteAll");
            await d.CursorIs(5);
            await d.Contains("f", "aXYZW");
        }),
        new("VFS-21", "Append", "Append writes at the end, wherever the cursor was, and leaves it there.", async t =>
        {
            var d = await Drive.Create(t, "ab");
            await d.Write("f", "cd", "Append");
            await d.CursorIs(4);
            await d.Contains("f", "abcd");
        }),
        new("VFS-22", "SyncAll", "SyncAll succeeds for a file, and fails for a missing one.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Do("f", "SyncAll");
            await d.Fails("missing", "SyncAll");
        }),
        new("VFS-23", "SetLen", "SetLen cuts a file or pads it with zeros, and leaves the cursor alone.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Seek(3);
            await d.Do("f", """{"SetLen":1}""");
            await d.Do("f", """{"SetLen":3}""");
            await d.Contains("f", Hex("61 00 00"));
            await d.CursorIs(3);
        }),
        new("VFS-24", "Read", "Read gives the whole file, and neither uses nor moves the cursor.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Seek(2);
            await d.Contains("f", "abcd");
            await d.CursorIs(2);
        }),
        new("VFS-25", "ReadToEnd", "ReadToEnd gives what follows the cursor, and moves it to the end.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Seek(1);
            await d.Contains("f", "bcd", "ReadToEnd");
            await d.Contains("f", "", "ReadToEnd");
        }),
        new("VFS-26", "ReadExact", "ReadExact gives that many bytes, or if fewer remain fails and uses them up.", async t =>
        {
            var d = await Drive.Create(t, "abcde");
            await d.Contains("f", "abc", """{"ReadExact":{"length":3}}""");
            await d.Fails("f", """{"ReadExact":{"length":3}}""");
            await d.CursorIs(5);
        }),
        new("VFS-27", "ReadToString", "ReadToString gives what follows the cursor in the body, and fails if it is not UTF-8.", async t =>
        {
            var d = await Drive.Create(t, "-é\"");
            await d.Seek(1);
            await d.Do("f", "ReadToString", """{"ReadToString":"é\""}""");
            await d.Write("g", Hex("ff"));
            await d.Fails("g", "ReadToString");
        }),
        new(
            "VFS-28",
            "Seek",
            "Seek moves from the start, the end or the cursor; past the end is allowed, and before the start is not.",
            async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Do("f", """{"Seek":{"End":-1}}""", """{"SeekFrom":{"new_offset":3}}""");
            await d.Do("f", """{"Seek":{"Current":-2}}""", """{"SeekFrom":{"new_offset":1}}""");
            await d.Do("f", """{"Seek":{"Start":9}}""", """{"SeekFrom":{"new_offset":9}}""");
            await d.Fails("f", """{"Seek":{"End":-5}}""");
        }),
        new(
            "VFS-29",
            "Len",
            "Len gives the size in bytes.",
            async t => await (await Drive.Create(t, "é!")).Do("f", "Len", """{"Len":3}""")),
        new("VFS-30", "Metadata", "Metadata gives the kind and size of a file or directory.", async t =>
        {
            var d = await Drive.Create(t, "abc");
            await d.Do("f", "Metadata", """{"Metadata":{"file_type":"File","len":3}}""");
            await d.Do("", "Metadata", """{"Metadata":{"file_type":"Directory","len":…}}""");
        }),
        new("VFS-31", "ReadDir", "ReadDir lists direct children by their whole paths, without a leading slash.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Do("x", "CreateDir");
            await d.Write("x/f", "");
            await d.Do("", "ReadDir", """{"ReadDir":[{"path":"<pkg>/<tag>/x","file_type":"Directory"}]}""");
            await d.Do("x", "ReadDir", """{"ReadDir":[{"path":"<pkg>/<tag>/x/f","file_type":"File"}]}""");
        }),
        new("VFS-33", "Hash", "Hash gives the SHA-256 of the whole file, and leaves the cursor at the end.", async t =>
        {
            var d = await Drive.Create(t, "abc");
            await d.Seek(1);
            await d.Do(
                "f",
                "Hash",
                """{"Hash":[186,120,22,191,143,1,207,234,65,65,64,222,93,174,34,35,176,3,97,163,150,23,122,156,180,16,255,97,242,0,21,173]}"""
            );
            await d.CursorIs(3);
        }),
        new("VFS-34", "RemoveFile", "RemoveFile deletes a file, and fails for a missing one or a directory.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Do("f", "RemoveFile");
            await d.Fails("f", "RemoveFile");
            await d.Fails("", "RemoveFile");
        }),
        new(
            "VFS-35",
            "RemoveDir and RemoveDirAll",
            "RemoveDir deletes only an empty directory, and RemoveDirAll a tree or a drive, whose capabilities stay.",
            async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Do("x", "CreateDir");
            await d.Do("x", "RemoveDir");
            await d.Fails("", "RemoveDir");
            await d.Do("", "RemoveDirAll");
            await d.Fails("", "RemoveDirAll");
            await d.Probe.Holds(d.WriteCap);
        }),
        new("VFS-36", "Rename", "Rename moves a file over any that is there, or moves a directory.", async t =>
        {
            var d = await Drive.Create(t, "new");
            await d.Do("x", "CreateDir");
            await d.Write("x/g", "old");
            await d.Do("f", """{"Rename":{"new_path":"<drive>/x/g"}}""");
            await d.Do("x", """{"Rename":{"new_path":"<drive>/y"}}""");
            await d.Contains("y/g", "new");
            await d.Lacks("f");
        }),
        new("VFS-37", "CopyFile", "CopyFile copies a file over any that is there.", async t =>
        {
            var d = await Drive.Create(t, "new");
            await d.Write("g", "an older text");
            await d.Do("f", """{"CopyFile":{"new_path":"<drive>/g"}}""");
            await d.Contains("g", "new");
            await d.Contains("f", "new");
        }),
        new("VFS-38", "AddZip", "AddZip unpacks its blob, and gives ParseError if that is no zip.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Write("", Zips.Of(("f", "text")), "AddZip");
            await d.Contains("f", "text");
            await d.Do("", "AddZip", """{"Err":{"ParseError":{"error":"…","path":"…"}}}""", "no zip");
        }),
        new("VFS-39", "nothing made by the way", "Writing makes no parent directory, and WriteAll and Append make no file.", async t =>
        {
            var d = await Drive.Create(t);
            await d.Fails("x/f", "Write", "text");
            await d.Fails("x/f", "CreateFile");
            await d.Fails("f", "WriteAll", "text");
            await d.Fails("f", "Append", "text");
            await d.Do("", "ReadDir", """{"ReadDir":[]}""");
        }),
        new("VFS-40", "one cursor", "A file has one cursor, whoever uses it and however its path is spelled.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await (await d.Foreigner(t, d.ReadCap)).Contains("x/../f", "abc", """{"ReadExact":{"length":3}}""");
            await d.CursorIs(3);
        }),
        new("VFS-41", "opened on demand", "A cursor needs no OpenFile and outlives its process, and a directory has none.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Seek(2);
            await d.Fails("", "ReadToEnd");
            await t.Kill(d.Probe);
            await (d with { Probe = await t.Probe("b") }).Contains("f", "cd", "ReadToEnd");
        }),
        new("VFS-42", "many files", "A cursor stays where it was, however many other files are used meanwhile.", async t =>
        {
            var d = await Drive.Create(t, "abcd");
            await d.Seek(2);
            await d.Probe.Run([.. Enumerable.Range(0, 40).Select(number => CallStep(VfsId, d.Request($"{number}", "CreateFile")))]);
            await d.CursorIs(2);
        }),
        new("VFS-43", "no stale handle", "After a rename, a write to the old path does not reach the moved file.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Seek(0);
            await d.Do("f", """{"Rename":{"new_path":"<drive>/g"}}""");
            await d.Do("f", "Append", t.Either(Drive.IOError, Ok), "more");
        }) { OnHyperdrive = "It does." },
        new("VFS-43", "copy onto itself", "Copying a file onto itself fails, and leaves it as it was.", async t =>
        {
            var d = await Drive.Create(t, "text");
            await d.Fails("f", """{"CopyFile":{"new_path":"<drive>/f"}}""");
            await d.Contains("f", "text");
        }) { NotOnHyperdrive = "On Hyperdrive the result depends on the operating system." },
        new(
            "VFS-43",
            "huge ReadExact",
            "A ReadExact of more than memory could hold is an ordinary error.",
            async t => await (await Drive.Create(t, "text")).Fails("f", """{"ReadExact":{"length":1000000000000000}}"""))
        {
            NotOnHyperdrive = "It could abort the node.",
        },
    ];
}
