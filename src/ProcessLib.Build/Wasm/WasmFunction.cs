namespace ProcessLib.Build.Wasm;

/// <summary>A function's parameters and results, with a character for the byte of each type.</summary>
internal sealed record FunctionType(string Parameters, string Results)
{
    /// <summary>As the text format has it.</summary>
    public override string ToString() => $"(param{Names(Parameters)}) (result{Names(Results)})";

    private static string Names(string types) => string.Concat(types.Select(type => type switch
    {
        '\x7f' => " i32",
        '\x7e' => " i64",
        '\x7d' => " f32",
        '\x7c' => " f64",
        _ => " v128",
    }));
}

/// <summary>A function of a <see cref="WasmModule"/>. One with no code is an import.</summary>
internal sealed class WasmFunction(int type)
{
    public int Type { get; } = type;

    public string Name { get; set; } = "";

    /// <summary>What a host calls it in a backtrace, if anything.</summary>
    public string? ShownName { get; set; }

    /// <summary>Runs of locals of one type, which follow the parameters.</summary>
    public List<(int Count, byte Type)> Locals { get; } = [];

    /// <summary>Its instructions, with the last <c>end</c>.</summary>
    public ReadOnlyMemory<byte> Code { get; set; }

    /// <summary>Whether code that calls it seldom runs.</summary>
    public bool IsRare { get; set; }

    public bool IsImport => Code.IsEmpty;
}
