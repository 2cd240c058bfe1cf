using System.Collections.Concurrent;
using ProcessLib.Build.Compiling.Generics;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Turns a part of Mono's code into the text that LLVM gets.</summary>
internal sealed class Rewriter(PlainStructs plainStructs, bool keepsLiveFrames)
{
    // A function is inlined if it has so few loads, stores and branches, through so many levels.
    private const int MaxSteps = 20;
    private const int StepsOfCall = 4;
    private const int MaxDepth = 3;
    private const int MaxInlinedBytes = 12_000;

    private readonly ConcurrentDictionary<(IrFunction, int), int> _steps = [];

    public IrWriter Write(Part part)
    {
        var writer = new IrWriter(part.Name);
        writer.AddOwn(["@mono_tls_sgen_thread_info"], Shortcuts.Definitions);
        writer.Declare(Shortcuts.Allocate, $"declare hidden ptr {Shortcuts.Allocate}(i32, i32)");
        foreach (var function in part.Functions)
        {
            var code = Prepare(function, writer, 0).Code;
            Sites.Place(code);
            if (keepsLiveFrames && function.IsMethod)
                Sites.KeepLive(function, code);

            // LLVM inlines only our copies, so that every other method keeps its frame in a trace.
            writer.AddFunction(function, function.Symbol, "hidden", "noinline", code);
        }

        return writer;
    }

    private static IrFunction? Callee(IrFunction caller, string line, IrWriter writer) =>
        IrText.Callee(line) is ['@', ..] and var name
            ? writer.Known.GetValueOrDefault(name) ?? caller.Module.Functions.GetValueOrDefault(name)
            : null;

    // A copy that collects only to throw still does so for a caller that goes on in a handler.
    private static bool CanCollect(string line, IrWriter writer) => IrText.IsCall(line) && IrText.Callee(line) is var callee
        && !Shortcuts.NeverCollects(callee!) && (IrText.Is(line, "invoke ") || !writer.NeverCollect.Contains(callee!));

    // Code that reads the stack counts its own frames. A struct that is copied may end in the caller's locals, and lose its pins.
    private static bool MayLoseFrame(IrFunction function, List<string> code) =>
        function is { DeclaredIn: { } assembly, Title: { } title } && Installation.HasAssembly(assembly)
        && !title.StartsWith("System.Diagnostics.", StringComparison.Ordinal)
        && !title.StartsWith("System.Reflection.", StringComparison.Ordinal)
        && !code.Exists(line => line.Contains("@llvm.memcpy.", StringComparison.Ordinal));

    private static List<string> Simplify(IrFunction function, IrWriter writer)
    {
        var code = function.ReadCode();
        Corrections.Apply(code, writer);
        DirectCalls.Apply(function, code, writer);
        FirstCall.MoveTest(function, code);
        Shortcuts.Apply(code, writer);
        return code;
    }

    private (List<string> Code, bool Collects) Prepare(IrFunction function, IrWriter writer, int depth)
    {
        var code = Simplify(function, writer);
        Accesses.FoldOffsets(code);
        Accesses.RelaxVariables(code);
        var rare = Block.RareLines(code);
        for (var at = 0; at < code.Count; at++)
        {
            if (rare[at] || Callee(function, code[at], writer) is not { } callee || Steps(callee, depth + 1) > MaxSteps)
                continue;
            var copy = $"@inlined.{depth}.{callee.Symbol[1..]}";
            if (!writer.Defines(copy))
            {
                var (body, collects) = Prepare(callee, writer, depth + 1);
                if (!collects)
                    writer.NeverCollect.Add(copy);
                Sites.Remove(body);
                writer.AddFunction(callee, copy, "internal", "alwaysinline", body);
            }

            code[at] = code[at].Replace(IrText.Callee(code[at])!, copy);
        }

        var pins = new Pins(function, code, plainStructs, line => CanCollect(line, writer));
        pins.Apply(isCopy: depth > 0);

        // The depth of recursion is judged by frames in memory, so one that asks must have a frame; see system.c.
        if (code.Exists(line => line.Contains("SufficientExecutionStack") || line.Contains("TryEnterOnCurrentStack")))
            code.InsertRange(1, ["%depth = alloca [32 x ptr]", "store volatile ptr %depth, ptr %depth"]);
        return (code, pins.Collects);
    }

    /// <summary>Its size once inlined. Outside the framework, one that makes a call is past any limit, and keeps its frame.</summary>
    private int Steps(IrFunction function, int depth)
    {
        const int Never = 1000;
        if (depth > MaxDepth || function.Size > MaxInlinedBytes || !function.MayBeInlined)
            return Never;
        return _steps.GetOrAdd((function, depth), _ =>
        {
            var scratch = new IrWriter("");
            var code = Simplify(function, scratch);
            var rare = Block.RareLines(code);
            var call = MayLoseFrame(function, code) ? StepsOfCall : Never;
            return code.Index().Sum(pair => pair.Item switch
            {
                var line when line.Contains("_throw_exception") || line.Contains("%il_state") || IrText.Is(line, "alloca i8,") => Never,
                var line when IrText.IsCall(line) && !rare[pair.Index] =>
                    Math.Min(Callee(function, line, scratch) is { } callee ? Steps(callee, depth + 1) : Never, call),
                var line when IrText.IsCall(line) => line.Contains("_throw_nullref") ? 0 : 1,
                var line when line.Contains("%gc_pin") => -1,
                var line => Values.Accessed(line) is not null || line.StartsWith("br i1", StringComparison.Ordinal) ? 1 : 0,
            });
        });
    }
}
