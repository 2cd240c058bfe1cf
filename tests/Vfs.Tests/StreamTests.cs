using CsCheck;

namespace ProcessLib.Vfs.Tests;

public sealed class StreamTests : VfsFixture
{
    private const string FilePath = Drive + "/a";

    private static readonly Gen<int> Size = Gen.Frequency(
        (4, Gen.Int[0, 20]), (2, Gen.Int[VfsStream.BufferSize - 2, VfsStream.BufferSize + 2]), (2, Gen.Int[0, 3 * VfsStream.BufferSize]));

    private CursorOnlyVfs _cursorOnly = null!;

    private enum Step
    {
        Write,
        WriteSpan,
        WriteByte,
        WriteAsync,
        Read,
        ReadByte,
        ReadAsync,
        SeekBegin,
        SeekBack,
        SeekEnd,
        SetLength,
        Length,
        Flush,
        MoveSharedCursor,
    }

    protected override NodeOptions Options => new() { Services = [_cursorOnly = new()] };

    [Test]
    public void A_stream_behaves_as_a_MemoryStream_whoever_moves_the_cursor([Values] bool hasOffsets) =>
        Gen.Select(Gen.Enum<Step>(), Size).Array[1, 40].ForEach(
            steps => Owner.RunAsync(async process =>
            {
                var file = FileOf(process, hasOffsets);
                var (model, random) = (new MemoryStream(), new Random(1));
                await using (var stream = await file.CreateAsync())
                {
                    foreach (var (step, size) in steps)
                    {
                        var data = new byte[size];
                        random.NextBytes(data);
                        if (step == Step.MoveSharedCursor)
                            process.Vfs.Call(new VfsRequest(FilePath, new VfsAction.Seek(new SeekFrom.Start((ulong)size))));
                        Assert.That(
                            (await Take(stream, step, data), stream.Position),
                            Is.EqualTo((await Take(model, step, data), model.Position)),
                            $"{step} {size}");
                    }
                }

                Assert.That(Convert.ToHexString(file.ReadAllBytes()), Is.EqualTo(Convert.ToHexString(model.ToArray())));
            }).GetAwaiter().GetResult(),
            usualRounds: 100);

    [Test]
    public async Task Streams_of_several_processes_write_and_read_one_file_at_once()
    {
        await Do("a", "CreateFile");
        await Task.WhenAll(Enumerable.Range(0, 3).Select(lane => Test.AddProbe($"p{lane}:app:pub.os").RunAsync(process =>
        {
            using var stream = process.Vfs.File(FilePath).Open(FileMode.Open);
            for (var at = lane; at < 600; at += 3)
            {
                stream.Position = at;
                stream.WriteByte((byte)('0' + lane));
                stream.Position = at;
                Assert.That(stream.ReadByte(), Is.EqualTo('0' + lane));
            }
        })));

        Assert.That(await Read("a"), Is.EqualTo(string.Concat(Enumerable.Repeat("012", 200))));
    }

    [Test]
    public async Task VFS_48_reading_needs_no_write_access_and_leaves_the_writers_cursor()
    {
        await Do("a", "CreateFile");
        await Do("a", "WriteAll", "one\ntwo");
        await Send("a", """{"Seek":{"Start":2}}""");
        var reader = Test.AddProbe("main:other:pub.os");
        Node.Grant(reader.Address.Process, VfsCapabilities.Read(Node.Name, Drive));

        await reader.RunAsync(process =>
        {
            using var stream = process.Vfs.File(FilePath).OpenRead();
            Assert.That(new StreamReader(stream).ReadToEnd(), Is.EqualTo("one\ntwo"));
            Assert.That(() => stream.WriteByte(1), Throws.TypeOf<NotSupportedException>());
        });
        Assert.That(await Cursor("a"), Is.EqualTo(2));
    }

    [Test]
    public Task Without_offsets_a_disturbed_read_is_repeated_and_a_disturbed_write_is_reported() => Owner.RunAsync(process =>
    {
        var file = FileOf(process, hasOffsets: false);
        var content = Enumerable.Range(0, 2 * VfsStream.BufferSize).Select(i => (byte)(i % 251)).ToArray();
        file.WriteAllBytes(content);
        var stream = file.Open(FileMode.Open);
        var offsets = new Queue<ulong>([7, 1 << 20]);
        _cursorOnly.Meddle = action => action is VfsAction.ReadExact && offsets.TryDequeue(out var offset) ? offset : null;
        Assert.That((stream.ReadByte(), stream.ReadByte(), offsets.Count), Is.EqualTo((0, 1, 0)));

        _cursorOnly.Meddle = action => action is VfsAction.ReadExact or VfsAction.WriteAll ? 7 : null;
        stream.Flush();
        Assert.That(() => stream.ReadByte(), Throws.TypeOf<VfsException>().With.Message.Contain("keeps moving"));
        stream.WriteByte(1);
        Assert.That(stream.Flush, Throws.TypeOf<VfsException>().With.Message.Contain("wrong place"));
    });

    [Test]
    public Task A_reader_follows_a_file_that_grows_and_shrinks([Values] bool hasOffsets) => Owner.RunAsync(process =>
    {
        var file = FileOf(process, hasOffsets);
        file.WriteAllText("abcdef");
        using var stream = file.OpenRead();
        file.SetLength(1);
        Assert.That((stream.ReadByte(), stream.ReadByte()), Is.EqualTo(((int)'a', -1)));
        file.AppendAllText("z");
        Assert.That(stream.ReadByte(), Is.EqualTo((int)'z'));
    });

    [Test]
    public Task Modes_are_those_of_System_IO() => Owner.RunAsync(process =>
    {
        var file = process.Vfs.File(FilePath);
        foreach (var mode in new[] { FileMode.Open, FileMode.Truncate })
            Assert.That(Assert.Throws<VfsException>(() => file.Open(mode)).Kind, Is.EqualTo(VfsErrorKind.NotFound));
        Assert.That(() => file.Open(FileMode.CreateNew), Throws.ArgumentException);
        foreach (
            var (mode, result) in new[]
            {
                (FileMode.Append, "abcx"),
                (FileMode.OpenOrCreate, "xbc"),
                (FileMode.Truncate, "x"),
                (FileMode.Create, "x"),
            })
        {
            file.WriteAllText("abc");
            var stream = file.Open(mode);
            stream.Write("x"u8);
            stream.Dispose();
            Assert.That(file.ReadAllText(), Is.EqualTo(result));
            Assert.That(() => stream.WriteByte(0), Throws.TypeOf<ObjectDisposedException>());
        }
    });

    [Test]
    public async Task A_file_larger_than_a_message_goes_in_pieces()
    {
        await RebootWith(new() { Limits = new() { MaxMessageBytes = VfsStream.MaxTransfer + 4096 } });
        var content = new byte[(2 * VfsStream.MaxTransfer) + 5];
        new Random(2).NextBytes(content);

        await Owner.RunAsync(async process =>
        {
            var (file, copy) = (process.Vfs.File(FilePath), new MemoryStream());
            using var stream = file.Create();
            stream.Write(content);
            stream.Position = 0;
            await stream.CopyToAsync(copy, content.Length);
            Assert.That(copy.ToArray().AsSpan().SequenceEqual(content));
        });
    }

    [Test]
    public Task The_async_helpers_of_System_IO_stay_on_the_process_thread() => Owner.RunAsync(async process =>
    {
        var (file, text) = (process.Vfs.File(FilePath), new string('x', 3 * VfsStream.BufferSize));
        await using (var writer = new StreamWriter(await file.CreateAsync()))
            await writer.WriteAsync(text);
        using var reader = new StreamReader(await file.OpenReadAsync());

        Assert.That(await reader.ReadToEndAsync(), Is.EqualTo(text));
    });

    private static async Task<string> Take(Stream stream, Step step, byte[] data)
    {
        var buffer = new byte[data.Length];
        switch (step)
        {
            // A MemoryStream grows on an empty write past its end, and a file does not.
            case Step.Write when data.Length > 0:
                stream.Write(data, 0, data.Length);
                break;
            case Step.WriteSpan when data.Length > 0:
                stream.Write(data.AsSpan());
                break;
            case Step.WriteAsync when data.Length > 0:
                await stream.WriteAsync(data);
                break;
            case Step.WriteByte:
                stream.WriteByte((byte)data.Length);
                break;
            case Step.Read:
                return Convert.ToHexString(buffer, 0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
            case Step.ReadAsync:
                return Convert.ToHexString(buffer, 0, await stream.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false));
            case Step.ReadByte:
                return $"{stream.ReadByte()}";
            case Step.SeekBegin:
                return $"{stream.Seek(data.Length, SeekOrigin.Begin)}";
            case Step.SeekBack:
                return $"{stream.Seek(-Math.Min(data.Length, stream.Position), SeekOrigin.Current)}";
            case Step.SeekEnd:
                return $"{stream.Seek(-Math.Min(data.Length, stream.Length), SeekOrigin.End)}";
            case Step.SetLength:
                stream.SetLength(data.Length);
                break;
            case Step.Length:
                return $"{stream.Length}";
            case Step.Flush:
                await stream.FlushAsync();
                break;
        }

        return "";
    }

    private VfsFile FileOf(ProcessContext process, bool hasOffsets) =>
        (hasOffsets ? process.Vfs : new VfsClient(process, process.Local(_cursorOnly.Id))).File(FilePath);
}
