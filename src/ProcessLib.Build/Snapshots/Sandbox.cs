using System.Text;
using ProcessLib.Build.Glue;
using Wasmtime;

namespace ProcessLib.Build.Snapshots;

/// <summary>
/// A component's core modules, running at build time in a world where nothing varies: the clocks stand at zero, the functions
/// of <c>standard</c> do nothing, and asking for randomness is an error, as every instance would share the answer.
/// </summary>
internal sealed class Sandbox : IDisposable
{
    private readonly Engine _engine;
    private readonly Store _store;
    private readonly Instance _runtime = null!;
    private readonly StringBuilder _errors = new();

    public Sandbox(RuntimeModule runtime, GlueModules glue)
    {
        var config = new Config().WithMemoryInitCopyOnWrite(false);
        if (runtime.IsCompiled)
            Winch.UseIn(config);
        _engine = new Engine(config);
        _store = new Store(_engine);
        using var linker = new Linker(_engine);
        linker.DefineFunction("wasi", "write", (int _, int at, int length, int _) => { _errors.Append(Memory!.ReadString(at, length)); });
        linker.DefineFunction("wasi", "random", long () => throw new InvalidOperationException("Start-up asked for random numbers."));

        var fresh = MemoryModule.FromData(runtime.MemoryPages, runtime.Data.Span);
        foreach (var (name, bytes) in glue.Shared.Prepend(("snapshot", fresh)))
        {
            using var module = name == "runtime" && !runtime.IsCompiled
                ? CompileCache.Load(_engine, name, bytes, PrivateFolder.InUserCache("build"))
                : Module.FromBytes(_engine, name, bytes);
            linker.DefineUnknownImportsAsDefaultValues(_store, module);
            var instance = linker.Instantiate(_store, module);
            linker.DefineInstance(_store, name, instance);
            if (name == "runtime")
                _runtime = instance;
        }

        Memory = _runtime.GetMemory("memory")!;
    }

    public Memory Memory { get; }

    /// <summary>What the runtime has written to standard error.</summary>
    public string Errors => _errors.ToString();

    /// <summary>Calls one of the runtime's exports, and gives its result or zero.</summary>
    public int Call(string export, params int[] arguments) =>
        _runtime.GetFunction(export)!.Invoke([.. arguments.Select(argument => (ValueBox)argument)]) as int? ?? 0;

    /// <summary>It takes a format, Mono's own, unless the pack's optimizer has made that a constant.</summary>
    public void EnableLineNumbers() => Call("mono_debug_init", [.. _runtime.GetFunction("mono_debug_init")!.Parameters.Select(_ => 1)]);

    /// <summary>Copies bytes to the runtime's heap, for good.</summary>
    public int Copy(ReadOnlySpan<byte> bytes, int alignment = 8)
    {
        var at = Call("memalign", alignment, bytes.Length);
        bytes.CopyTo(Memory.GetSpan(at, bytes.Length));
        return at;
    }

    public int Copy(string text) => Copy(Encoding.UTF8.GetBytes(text + '\0'));

    public int Copy(IEnumerable<string> texts) => Copy([.. texts.SelectMany(text => BitConverter.GetBytes(Copy(text)))]);

    public void Dispose()
    {
        _store.Dispose();
        _engine.Dispose();
    }
}
