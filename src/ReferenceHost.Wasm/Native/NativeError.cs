using System.Text;
using System.Text.RegularExpressions;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>An error or trap from Wasmtime. The message is its chain of causes on one line, without the guest's backtrace.</summary>
internal sealed unsafe partial class NativeError(string message) : Exception(message)
{
    private const int MaxLength = 2000;
    private const int MaxFunctions = 3;

    /// <summary>The innermost of the guest's functions that have names, each once.</summary>
    public IReadOnlyList<string> Functions { get; private init; } = [];

    public bool IsInterrupt => Message.EndsWith("interrupt", StringComparison.Ordinal);

    /// <summary>Throws, and frees, whichever of the two is not null.</summary>
    public static void Check(nint error, nint trap = 0)
    {
        if ((error | trap) != 0)
            throw Take(error, trap);
    }

    private static NativeError Take(nint error, nint trap)
    {
        NativeVector bytes;
        if (error != 0)
        {
            wasmtime_error_message(error, &bytes);
            wasmtime_error_delete(error);
        }
        else
        {
            wasm_trap_message(trap, &bytes);
            wasm_trap_delete(trap);
        }

        var text = Encoding.UTF8.GetString(bytes.As<byte>()).TrimEnd('\0');
        wasm_byte_vec_delete(&bytes);
        // With RUST_BACKTRACE set, Wasmtime's own stack follows.
        var parts = text.Split("\n\nStack backtrace:")[0].Split("\n\nCaused by:\n");
        var causes = parts.SkipWhile(part => parts.Length > 1 && part.StartsWith("error while executing", StringComparison.Ordinal));
        var line = string.Join(": ", causes.SelectMany(part => CauseStart().Split(part)).Where(cause => cause.Length > 0));
        var functions = NamedFrame().Matches(parts[0]).Select(frame => frame.Groups[1].Value).Distinct().Take(MaxFunctions);
        return new NativeError(line.Length > MaxLength ? line[^MaxLength..] : line.TrimEnd()) { Functions = [.. functions] };
    }

    [GeneratedRegex(@"(?:^|\n) +(?:\d+: )?")]
    private static partial Regex CauseStart();

    [GeneratedRegex(@"^ +\d+: +0x[0-9a-f]+ - [^!\n]{0,200}!(?!<wasm function)(\P{Cc}{1,200})", RegexOptions.Multiline)]
    private static partial Regex NamedFrame();
}
