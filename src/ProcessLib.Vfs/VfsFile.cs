using System.Text;
using System.Text.Json;

namespace ProcessLib.Vfs;

/// <summary>The name of a file, which need not exist. No method here depends on the cursor that processes share.</summary>
public sealed partial class VfsFile : VfsEntry
{
    internal VfsFile(VfsClient client, string path)
        : base(client, path)
    {
    }

    /// <summary>Reads the whole file, in one message. For a large one, use <see cref="OpenRead"/>.</summary>
    public byte[] ReadAllBytes() => ReadAllBytes(CallMode.Blocking).Now();

    /// <inheritdoc cref="ReadAllBytes()"/>
    public Task<byte[]> ReadAllBytesAsync(CancellationToken cancellationToken = default) =>
        ReadAllBytes(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads the whole file as text: UTF-8, unless a byte order mark says otherwise.</summary>
    public string ReadAllText() => ReadAllText(CallMode.Blocking).Now();

    /// <inheritdoc cref="ReadAllText()"/>
    public Task<string> ReadAllTextAsync(CancellationToken cancellationToken = default) =>
        ReadAllText(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads the whole file as JSON, in an encoding that <see cref="ReadAllText()"/> reads.</summary>
    /// <exception cref="JsonException">It is not a <typeparamref name="T"/>.</exception>
    public T ReadJson<[WireType] T>() => ReadJson<T>(CallMode.Blocking).Now();

    /// <inheritdoc cref="ReadJson{T}()"/>
    public Task<T> ReadJsonAsync<[WireType] T>(CancellationToken cancellationToken = default) =>
        ReadJson<T>(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Creates or replaces the file. On the reference host, a reader or a crash sees all of it or none.</summary>
    public void WriteAllBytes(ReadOnlyMemory<byte> bytes) => Do(new VfsAction.Write(), CallMode.Blocking, new Blob(bytes)).Now();

    /// <inheritdoc cref="WriteAllBytes"/>
    public Task WriteAllBytesAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        Do(new VfsAction.Write(), CallMode.Async(cancellationToken), new Blob(bytes)).AsTask();

    /// <summary>As <see cref="WriteAllBytes"/>, with UTF-8 text.</summary>
    public void WriteAllText(string text) => WriteAllBytes(Encoding.UTF8.GetBytes(text));

    /// <inheritdoc cref="WriteAllText"/>
    public Task WriteAllTextAsync(string text, CancellationToken cancellationToken = default) =>
        WriteAllBytesAsync(Encoding.UTF8.GetBytes(text), cancellationToken);

    /// <summary>As <see cref="WriteAllBytes"/>, with a value as JSON.</summary>
    public void WriteJson<[WireType] T>(T value) => WriteAllBytes(Json.Serialize(value));

    /// <inheritdoc cref="WriteJson"/>
    public Task WriteJsonAsync<[WireType] T>(T value, CancellationToken cancellationToken = default) =>
        WriteAllBytesAsync(Json.Serialize(value), cancellationToken);

    /// <summary>Adds bytes at the end, in one piece, creating the file if need be.</summary>
    public void AppendAllBytes(ReadOnlyMemory<byte> bytes) => Append(bytes, CallMode.Blocking).Now();

    /// <inheritdoc cref="AppendAllBytes"/>
    public Task AppendAllBytesAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        Append(bytes, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>As <see cref="AppendAllBytes"/>, with UTF-8 text.</summary>
    public void AppendAllText(string text) => AppendAllBytes(Encoding.UTF8.GetBytes(text));

    /// <inheritdoc cref="AppendAllText"/>
    public Task AppendAllTextAsync(string text, CancellationToken cancellationToken = default) =>
        AppendAllBytesAsync(Encoding.UTF8.GetBytes(text), cancellationToken);

    /// <summary>The file's length in bytes.</summary>
    public long GetLength() => GetLength(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetLength()"/>
    public Task<long> GetLengthAsync(CancellationToken cancellationToken = default) =>
        GetLength(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Cuts the file, or pads it with zeros.</summary>
    public void SetLength(long length) => Do(SetLen(length), CallMode.Blocking).Now();

    /// <inheritdoc cref="SetLength"/>
    public Task SetLengthAsync(long length, CancellationToken cancellationToken = default) =>
        Do(SetLen(length), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The file's SHA-256, which the node computes.</summary>
    public byte[] GetHash() => GetHash(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetHash()"/>
    public Task<byte[]> GetHashAsync(CancellationToken cancellationToken = default) => GetHash(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Returns once what was written to the file is on the disk.</summary>
    public void FlushToDisk() => Do(new VfsAction.SyncAll(), CallMode.Blocking).Now();

    /// <inheritdoc cref="FlushToDisk"/>
    public Task FlushToDiskAsync(CancellationToken cancellationToken = default) =>
        Do(new VfsAction.SyncAll(), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Has the node copy it, replacing the destination. Between packages it needs the write capabilities of both drives.</summary>
    public void CopyTo(VfsFile destination) => Do(new VfsAction.CopyFile(PathOf(destination)), CallMode.Blocking).Now();

    /// <inheritdoc cref="CopyTo"/>
    public Task CopyToAsync(VfsFile destination, CancellationToken cancellationToken = default) =>
        Do(new VfsAction.CopyFile(PathOf(destination)), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves it, replacing the destination. Between packages it needs the write capabilities of both drives.</summary>
    public void MoveTo(VfsFile destination) => CachedHandles.Move(this, PathOf(destination), CallMode.Blocking).Now();

    /// <inheritdoc cref="MoveTo"/>
    public Task MoveToAsync(VfsFile destination, CancellationToken cancellationToken = default) =>
        CachedHandles.Move(this, PathOf(destination), CallMode.Async(cancellationToken)).AsTask();

    internal async ValueTask<long> GetLength(CallMode mode) =>
        (long)(await Client.Ask<VfsResponse.Len>(new VfsRequest(Path, new VfsAction.Len()), mode)).Length;

    private static VfsAction.SetLen SetLen(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        return new((ulong)length);
    }

    // Editors on Windows start a file with a byte order mark.
    private static ReadOnlySpan<byte> ToUtf8(ReadOnlySpan<byte> text) => text switch
    {
        [0xEF, 0xBB, 0xBF, ..] => text[3..],
        [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(text[2..])),
        [0xFE, 0xFF, ..] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(text[2..])),
        _ => text,
    };

    private ValueTask<ReadOnlyMemory<byte>> Read(CallMode mode) => Client.Read(new VfsRequest(Path, new VfsAction.Read()), mode);

    private async ValueTask<byte[]> ReadAllBytes(CallMode mode)
    {
        var bytes = await Read(mode);
        return System.Runtime.InteropServices.MemoryMarshal.TryGetArray(bytes, out var whole) && whole.Count == whole.Array!.Length
            ? whole.Array
            : bytes.ToArray();
    }

    private async ValueTask<string> ReadAllText(CallMode mode) => Encoding.UTF8.GetString(ToUtf8((await Read(mode)).Span));

    private async ValueTask<T> ReadJson<[WireType] T>(CallMode mode)
    {
        var converter = Json.GetConverter<T>();
        var bytes = await Read(mode);
        try
        {
            return Json.Deserialize(ToUtf8(bytes.Span), converter);
        }
        catch (JsonException e)
        {
            throw new JsonException(Path + ": " + e.Message, e.Path, e.LineNumber, e.BytePositionInLine, e);
        }
    }

    private async ValueTask Append(ReadOnlyMemory<byte> bytes, CallMode mode)
    {
        try
        {
            await Do(new VfsAction.Append(), mode, new Blob(bytes));
        }
        catch (VfsException e) when (e.Kind == VfsErrorKind.NotFound)
        {
            // Blocking, so that appends which this process started together keep their order.
            Do(new VfsAction.OpenFile(Create: true), CallMode.Blocking).Now();
            Do(new VfsAction.Append(), CallMode.Blocking, new Blob(bytes)).Now();
        }

        await CachedHandles.AwaitAppend(this, mode.Uncancellable);
    }

    private async ValueTask<byte[]> GetHash(CallMode mode) =>
        (await Client.Ask<VfsResponse.Hash>(new VfsRequest(Path, new VfsAction.Hash()), mode)).Bytes;
}
