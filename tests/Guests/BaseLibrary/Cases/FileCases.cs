using System.Text;

namespace BaseLibrary;

public static class FileCases
{
    [Gives("0 | héllo | True | False")]
    public static string Temporary_file()
    {
        var path = Path.GetTempFileName();
        var length = new FileInfo(path).Length;
        File.WriteAllText(path, "héllo");
        var text = File.ReadAllText(path);
        File.Delete(path);
        return Show(length, text, path.StartsWith(Path.GetTempPath(), StringComparison.Ordinal), File.Exists(path));
    }

    public static string Temporary_folder()
    {
        var folder = Directory.CreateTempSubdirectory("case-");
        var existed = folder.Exists;
        folder.Delete();
        return Show(existed, Directory.Exists(folder.FullName), Directory.Exists(Path.GetTempPath()));
    }

    public static string Append_and_overwrite() => In(scratch =>
    {
        File.WriteAllText(scratch.Write("a", "a long first text"), "one\n");
        File.AppendAllLines(scratch["a"], ["two", "three"]);
        return File.ReadLines(scratch["a"]).ToList();
    });

    public static async Task<string> Large_and_async()
    {
        using var scratch = new Scratch();
        var bytes = new byte[3_000_001];
        new Random(1).NextBytes(bytes);
        await File.WriteAllBytesAsync(scratch["a"], bytes);
        await using var stream = new FileStream(scratch["a"], FileMode.Open, FileAccess.Read, FileShare.Read, 4096, useAsync: true);
        using var copy = new MemoryStream();
        await stream.CopyToAsync(copy);
        return Show(stream.Length, copy.ToArray().SequenceEqual(bytes));
    }

    public static string Seek_past_the_end_and_truncate() => In(scratch =>
    {
        using (var stream = File.Open(scratch.Write("a", "abcdef"), FileMode.Open))
        {
            stream.SetLength(3);
            stream.Seek(2, SeekOrigin.End);
            stream.WriteByte(1);
            stream.SetLength(8);
            stream.Flush(flushToDisk: true);
        }

        return File.ReadAllBytes(scratch["a"]);
    });

    public static string Random_access() => In(scratch =>
    {
        using var handle = File.OpenHandle(scratch.Write("a", "abcdef"), FileMode.Open, FileAccess.ReadWrite);
        RandomAccess.Write(handle, ["X"u8.ToArray(), "Y"u8.ToArray()], 2);
        var buffer = new byte[8];
        return (RandomAccess.Read(handle, buffer, 1), buffer, RandomAccess.Read(handle, new byte[1], 99), RandomAccess.GetLength(handle));
    });

    public static string Reader_sees_a_writer() => In(scratch =>
    {
        using var writer = new FileStream(scratch["a"], FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        using var reader = new FileStream(scratch["a"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var before = reader.ReadByte();
        writer.WriteByte(7);
        writer.Flush();
        return (before, reader.ReadByte());
    });

    public static string Exclusive_use() => In(scratch =>
    {
        using var first = File.Open(scratch["a"], FileMode.Create, FileAccess.Write, FileShare.None);
        return Throws<IOException>(() => File.OpenRead(scratch["a"]));
    });

    public static string Delete_on_close() => In(scratch =>
    {
        File.Create(scratch["a"], 1, FileOptions.DeleteOnClose).Dispose();
        return File.Exists(scratch["a"]);
    });

    public static string An_open_file_outlives_its_name()
    {
        using var scratch = new Scratch();
        using var deleted = new StreamReader(File.Open(scratch.Write("a", "old"), FileMode.Open, FileAccess.Read, FileShare.Delete));
        using var moved = File.Open(scratch.Write("b", ""), FileMode.Open, FileAccess.Write, FileShare.Read | FileShare.Delete);
        File.Delete(scratch["a"]);
        File.Move(scratch["b"], scratch["c"]);
        moved.Write("new"u8);
        moved.Close();
        return Show(deleted.ReadToEnd(), File.ReadAllText(scratch["c"]), OperatingSystem.IsWindows() ? ["c"] : scratch.List());
    }

    public static string The_two_times_are_apart()
    {
        using var scratch = new Scratch();
        File.SetLastWriteTimeUtc(scratch.Write("a"), new DateTime(2020, 1, 2));
        File.SetLastAccessTimeUtc(scratch["a"], new DateTime(2021, 3, 4));
        File.Copy(scratch["a"], scratch["b"]);
        return Show(File.GetLastWriteTimeUtc(scratch["a"]), File.GetLastWriteTimeUtc(scratch["b"]));
    }

    public static string Assembly_from_a_file()
    {
        using var scratch = new Scratch();
        var builder = new System.Reflection.Emit.PersistedAssemblyBuilder(new("Saved"), typeof(object).Assembly);
        builder.DefineDynamicModule("Saved").DefineType("Thing").CreateType();
        builder.Save(scratch["Saved.dll"]);
        return System.Reflection.Assembly.LoadFile(scratch["Saved.dll"]).GetTypes()[0].Name;
    }

    public static string Copy_and_move() => In(scratch =>
    {
        File.Copy(scratch.Write("a", "first"), scratch["b"]);
        File.Move(scratch["b"], scratch["c"]);
        File.Move(scratch.Write("d", "second"), scratch["a"], overwrite: true);
        return (scratch.List(), File.ReadAllText(scratch["a"]), File.ReadAllText(scratch["c"]));
    });

    public static string Replace_with_a_backup() => In(scratch =>
    {
        File.Replace(scratch.Write("new", "new"), scratch.Write("live", "old"), scratch["backup"]);
        return scratch.List().Select(name => (name, File.ReadAllText(scratch[name]))).ToList();
    });

    public static string Folders() => In(scratch =>
    {
        Array.ForEach(["a/b/1.txt", "a/2.log", "é 日本/3.txt", ".hidden", "gone/x/y"], name => scratch.Write(name));
        Directory.Move(scratch["a"], scratch["z"]);
        Directory.Delete(scratch["gone"], recursive: true);
        return (scratch.List(), scratch.List("*.txt"), Directory.GetDirectories(scratch.Root).Length);
    });

    public static string Many_entries() => In(scratch =>
    {
        for (var i = 0; i < 150; i++)
            scratch.Write($"a rather long name for entry number {i}", "abc");
        return new DirectoryInfo(scratch.Root).EnumerateFiles().Sum(file => file.Length);
    });

    public static string Information() => In(scratch =>
    {
        var file = new FileInfo(scratch.Write("d/a.txt", "héllo"));
        return (file.Length, file.IsReadOnly, file.Directory!.Attributes, File.Exists(scratch["d"]), Directory.Exists(file.FullName));
    });

    public static string Time_of_the_last_write() =>
        In(scratch => (DateTime.UtcNow - File.GetLastWriteTimeUtc(scratch.Write("a"))).Duration() < TimeSpan.FromHours(1));

    public static string Setting_the_time() => In(scratch =>
    {
        File.SetLastWriteTimeUtc(scratch.Write("a"), new DateTime(2020, 1, 2, 3, 4, 5, DateTimeKind.Utc));
        return File.GetLastWriteTimeUtc(scratch["a"]);
    });

    public static string Dots_in_a_path() => In(scratch =>
    {
        scratch.Write("d/a", "found");
        return File.ReadAllText(scratch["d/../d/.//a"], Encoding.UTF8);
    });

    public static string Missing_things() => In(scratch => (
        Throws<FileNotFoundException>(() => File.ReadAllText(scratch["none"])).Message.Replace(scratch["none"], "PATH"),
        Throws<DirectoryNotFoundException>(() => File.WriteAllText(scratch["none/a"], "")),
        Throws<DirectoryNotFoundException>(() => Directory.GetFiles(scratch["none"])),
        Throws<DirectoryNotFoundException>(() => Directory.Delete(scratch["none"])),
        Throws<FileNotFoundException>(() => File.Move(scratch["none"], scratch["b"]))));

    public static string Deleting_what_is_missing() => In(scratch =>
    {
        File.Delete(scratch["none"]);
        return scratch.List().Length;
    });

    public static string Things_in_the_way() => In(scratch => (
        Throws<IOException>(() => File.Open(scratch.Write("d/a"), FileMode.CreateNew)),
        Throws<IOException>(() => File.Copy(scratch.Write("b"), scratch["d/a"])),
        Throws<IOException>(() => File.Move(scratch["b"], scratch["d/a"])),
        Throws<IOException>(() => Directory.CreateDirectory(scratch["b"])),
        Throws<IOException>(() => Directory.Delete(scratch["d"])),
        Throws<UnauthorizedAccessException>(() => File.ReadAllText(scratch["d"])),
        Throws<UnauthorizedAccessException>(() => File.Delete(scratch["d"])),
        scratch.List()));

    public static string Wrong_use_of_a_stream() => In(scratch =>
    {
        using var reader = File.OpenRead(scratch.Write("a"));
        using var appender = File.Open(scratch.Write("b"), FileMode.Append);
        return (Throws<NotSupportedException>(() => reader.WriteByte(1)), Throws<IOException>(() => appender.Position = 0));
    });

    private static string In(Func<Scratch, object> use)
    {
        using var scratch = new Scratch();
        return Show(use(scratch));
    }
}
