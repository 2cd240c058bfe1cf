using System.Text.RegularExpressions;
using ProcessLib.Build.Compiling.Generics;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// Keeps the references in a function's structs and variables where the collector sees them. LLVM would move them to Wasm's locals, and
/// the pin of the value that was stored does not last: a loop pins the next value in its place.
/// </summary>
internal sealed partial class FrameVariables
{
    // A span is its reference, and then its length.
    private const string WholeSpan = ", i32 8, i1 ";

    private readonly List<string> _code;
    private readonly Uses _uses;
    private readonly OrderedDictionary<string, string> _types = [];

    public FrameVariables(IrFunction function, List<string> code, Uses uses, PlainStructs plain)
    {
        (_code, _uses) = (code, uses);

        // The caller keeps what it passed, so a parameter matters only once it is changed.
        var parameters = StructParameter().Matches(function.Parameters).Where(found => IsChanged(found.Groups["name"].Value));
        foreach (var found in code[..uses.Blocks[0].End].Select(line => Variable().Match(line)).Concat(parameters))
        {
            if (found.Success && found.Groups["type"].Value is var type && (type == "ptr" || !plain.Contains(type)))
                _types[found.Groups["name"].Value] = type;
        }
    }

    /// <summary>Whether it is a struct that may hold a reference.</summary>
    public bool IsStruct(string variable) => _types.GetValueOrDefault(variable, "ptr") != "ptr";

    public bool IsSpan(string variable) => _types.TryGetValue(variable, out var type)
        && (type.StartsWith("%\"System.Span`1<", StringComparison.Ordinal)
            || type.StartsWith("%\"System.ReadOnlySpan`1<", StringComparison.Ordinal));

    /// <returns>Each new line, with the index of the line that it must stand before.</returns>
    public IEnumerable<(int Before, string Line)> Keep()
    {
        foreach (var (number, variable) in _types.Keys.Index())
        {
            var (derived, touches) = Touches(variable);
            var calls = CollectionsAfter(touches.Where(at => !IrText.Is(_code[at], "call void @llvm.memset.")));
            if (calls.Count == 0)
                continue;
            if (!IsSpan(variable) || touches.Exists(at => PassesAddressOn(_code[at], derived)))
            {
                // Once its address has escaped, LLVM has it in memory at each call.
                yield return (_uses.Blocks[0].End - 1, $"call void asm sideeffect \"\", \"r\"(ptr {variable}) nounwind");
                continue;
            }

            // Spans are in the busiest loops, so they stay in locals, and are copied only where it matters.
            calls.IntersectWith(LinesBeforeReads(variable, derived, touches));
            if (calls.Count > 0)
                yield return (1, $"%span.{number} = alloca i32");
            foreach (var call in calls.Order())
            {
                yield return (call, $"%span.{number}.{call} = load i32, ptr {variable}");
                yield return (call, $"store volatile i32 %span.{number}.{call}, ptr %span.{number}");
            }
        }
    }

    // Later reads may then come by another name. The framework's methods return only references to a span's items.
    private static bool PassesAddressOn(string line, HashSet<string> derived) => IrText.Callee(line) switch
    {
        { } callee => line.Contains(" ptr @inlined.", StringComparison.Ordinal) && !callee.Contains("_System_", StringComparison.Ordinal),
        _ when Values.Accessed(line) is { } address => IrText.Operands(line).Exists(value => value != address && derived.Contains(value)),
        _ => !IrText.Is(line, "icmp "),
    };

    private (HashSet<string> Derived, List<int> Touches) Touches(string variable)
    {
        var derived = _uses.WithDerived(variable);
        return (derived, [.. derived.SelectMany(_uses.Of).Where(at => !derived.Contains(IrText.Defined(_code[at]).ToString()))]);
    }

    // A function that is not inlined leaves what it writes in memory.
    private bool IsChanged(string parameter)
    {
        var (derived, touches) = Touches(parameter);
        return touches.Select(at => _code[at]).Any(line => IrText.Callee(line) switch
        {
            null => !IrText.Is(line, "load ") && !IrText.Is(line, "icmp "),
            var callee when callee.StartsWith("@llvm.", StringComparison.Ordinal) => derived.Contains(IrText.Operands(line)[0]),
            var callee => callee.StartsWith("@inlined.", StringComparison.Ordinal),
        });
    }

    // One that never returns leaves nothing to keep.
    private HashSet<int> CollectionsAfter(IEnumerable<int> starts)
    {
        var seen = new HashSet<int>();
        for (var waiting = new Stack<int>(starts); waiting.TryPop(out var at);)
        {
            var block = _uses.BlockOf(at);
            while (at < block.End && seen.Add(at))
                at++;
            if (at == block.End)
                block.Next.ForEach(next => waiting.Push(_uses.Blocks[next].Start));
        }

        return [.. seen.Where(at => _uses.Collects(at) && _code.ElementAtOrDefault(at + 1) != "unreachable")];
    }

    // From those, a read can be reached before all of the span is written anew.
    private HashSet<int> LinesBeforeReads(string span, HashSet<string> derived, List<int> touches)
    {
        bool Overwrites(string line) => IrText.Is(line, "call void @llvm.mem") && line.Contains(WholeSpan, StringComparison.Ordinal)
            && IrText.Operands(line) is [var to, .. var from] && to == span && !from.Exists(derived.Contains);

        var (writes, seen) = (touches.Where(at => Overwrites(_code[at])).ToHashSet(), new HashSet<int>());
        for (var waiting = new Stack<int>(touches); waiting.TryPop(out var at);)
        {
            var block = _uses.BlockOf(at);
            while (at >= block.Start && !writes.Contains(at) && seen.Add(at))
                at--;
            if (at < block.Start)
                _uses.Before(block).ForEach(earlier => waiting.Push(earlier.End - 1));
        }

        return seen;
    }

    [GeneratedRegex("""^(?<name>%[\w.]+) = alloca (?<type>ptr|%"[^"]+"|%[^,]+)""")]
    private static partial Regex Variable();

    [GeneratedRegex("""byval\((?<type>%"[^"]+"|%[^)]+)\)[^%]*(?<name>%"[^"]+"|%[\w.$-]+)""")]
    private static partial Regex StructParameter();
}
