using System.Security.Cryptography;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Compiled code by content hash: in memory while a program holds it, and on disk. All C# components share their runtime so.
/// </summary>
internal sealed class CodeCache(NativeHandle engine, CacheFolder? folder, string version) : IDisposable
{
    // Part of each name, so that hosts with other engine settings or padding can share a folder. Raise it when those change.
    private const int Revision = 1;

    private static readonly Kind Module =
        new("module", wasmtime_module_new, wasmtime_module_serialize, wasmtime_module_deserialize_file, wasmtime_module_delete);

    private static readonly Kind Component =
        new("component", wasmtime_component_new, wasmtime_component_serialize, wasmtime_component_deserialize_file,
            wasmtime_component_delete);

    private readonly Dictionary<string, Entry> _entries = [];

    private delegate nint Compiler(NativeHandle engine, ReadOnlySpan<byte> wasm, nuint length, out nint code);

    private delegate nint Serializer(NativeHandle code, out NativeVector bytes);

    private delegate nint Loader(NativeHandle engine, string path, out nint code);

    /// <exception cref="NativeError">The module is invalid.</exception>
    public NativeHandle GetModule(CoreModule module) => Get(Module, module.Bytes.Span, module.Padded);

    /// <exception cref="NativeError">The component is invalid.</exception>
    public NativeHandle GetComponent(ReadOnlyMemory<byte> wasm) => Get(Component, wasm.Span, () => wasm);

    public void Dispose()
    {
        lock (_entries)
        {
            foreach (var entry in _entries.Values)
                entry.Code?.Dispose();
            _entries.Clear();
        }
    }

    private NativeHandle Get(Kind kind, ReadOnlySpan<byte> content, Func<ReadOnlyMemory<byte>> source)
    {
        var name = $"{Convert.ToHexStringLower(SHA256.HashData(content))}-{kind.Name}-{version}-{Revision}";
        Entry? entry;
        lock (_entries)
        {
            foreach (var (key, unused) in _entries)
            {
                if (unused is { Users: 0, Code: null })
                    _entries.Remove(key);
            }

            if (!_entries.TryGetValue(name, out entry))
                _entries[name] = entry = new Entry();
            entry.Users++;
        }

        try
        {
            lock (entry)
                return entry.Code ??= Read(kind, name) ?? Compile(kind, name, source().Span);
        }
        finally
        {
            lock (_entries)
                entry.Users--;
        }
    }

    private NativeHandle? Read(Kind kind, string name)
    {
        if (folder?.Find(name) is not { } path)
            return null;
        try
        {
            NativeError.Check(kind.Load(engine, path, out var code));
            return new NativeHandle(code, kind.Delete);
        }
        catch (NativeError)
        {
            // It was made for another processor, or has just been pruned.
            return null;
        }
    }

    private unsafe NativeHandle Compile(Kind kind, string name, ReadOnlySpan<byte> wasm)
    {
        NativeError.Check(kind.Compile(engine, wasm, (nuint)wasm.Length, out var pointer));
        var code = new NativeHandle(pointer, kind.Delete);
        if (folder is null)
            return code;
        NativeError.Check(kind.Serialize(code, out var bytes));
        try
        {
            folder.Write(name, bytes.As<byte>());
        }
        finally
        {
            wasm_byte_vec_delete(&bytes);
        }

        // Mapped from the file, the code's pages are shared with other nodes and can be paged out.
        if (Read(kind, name) is not { } mapped)
            return code;
        code.Dispose();
        return mapped;
    }

    private sealed record Kind(string Name, Compiler Compile, Serializer Serialize, Loader Load, Action<nint> Delete);

    private sealed class Entry
    {
        private readonly WeakReference<NativeHandle?> _code = new(null);

        public int Users { get; set; }

        public NativeHandle? Code
        {
            get => _code.TryGetTarget(out var code) ? code : null;
            set => _code.SetTarget(value);
        }
    }
}
