using System.Text.RegularExpressions;
using ProcessLib.Build.Compiling.Generics;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// The collector cannot see Wasm's locals, so Mono's code stores each reference in its frame too, which pins the object. This keeps only
/// the stores that a collection can need. Many functions then need no frame.
/// </summary>
internal sealed partial class Pins
{
    /// <summary>Other passes write this, and then a value of type <c>i32</c>, after a reference that they have made.</summary>
    public const string Request = "pin ";

    private readonly IrFunction _function;
    private readonly List<string> _code;
    private readonly List<Reference> _wanted;
    private readonly Values _values;
    private readonly Uses _uses;
    private readonly FrameVariables _variables;

    /// <param name="function">Whose code it is.</param>
    /// <param name="code">It loses Mono's pins.</param>
    /// <param name="plain">The structs that need no care.</param>
    /// <param name="collects">Whether an instruction can collect.</param>
    public Pins(IrFunction function, List<string> code, PlainStructs plain, Func<string, bool> collects)
    {
        _wanted = TakeOut(code);
        (_function, _code, _values, _uses) = (function, code, new(code), new(code, [.. _wanted.Select(pin => pin.Value)], collects));
        _variables = new(function, code, _uses, plain);
    }

    /// <summary>Whether the function can collect, and then return.</summary>
    public bool Collects => _uses.AnyReturningCollects;

    /// <param name="isCopy">Whether it will be inlined, so that what it stores may end in a local of its caller.</param>
    public void Apply(bool isCopy)
    {
        // Such a caller may have left the arguments unpinned.
        var hasNativeCaller = _function.Name.Contains("wrapper_runtime_invoke") || _function.Name.Contains("wrapper_native_to_managed");
        var finder = new References(_function, _code, _values, _uses, _variables);
        var references = _wanted.Concat(finder.Overlooked()).DistinctBy(pin => pin.Value).ToList();
        var kept = references.Concat(references.SelectMany(finder.FromEarlierRounds))
            .Where(pin => _values.LineOf(pin.Value) < 0 ? hasNativeCaller : IsNeeded(pin, isCopy))
            .DistinctBy(pin => pin.Value)
            .ToList();
        List<(int Before, string Line)> added = kept.Count == 0 ? [] : [(1, $"%pins = alloca [{kept.Count} x i32]")];
        foreach (var (slot, (type, value, _)) in kept.Index())
        {
            added.Add((PlaceFor(value), $"%pin.{slot} = getelementptr inbounds i32, ptr %pins, i32 {slot}"));
            added.Add((PlaceFor(value), $"store volatile {type} {value}, ptr %pin.{slot}"));
        }

        var lines = added.Concat(_variables.Keep()).ToLookup(one => one.Before, one => one.Line);
        var old = _code.ToList();
        _code.Clear();
        foreach (var (at, line) in old.Index())
            _code.AddRange(lines[at].Append(line));
    }

    private static List<Reference> TakeOut(List<string> code)
    {
        var (values, slots) = (new Values(code), new HashSet<string>());
        List<Reference> pins = [];
        List<string> rest = [];
        foreach (var line in code)
        {
            if (line.Contains("%gc_pin", StringComparison.Ordinal))
            {
                slots.Add(IrText.Defined(line).ToString());
            }
            else if (line.StartsWith(Request, StringComparison.Ordinal))
            {
                pins.Add(new("i32", line[Request.Length..], ReferenceKind.Object));
            }
            else if (line[0] == 's' && Values.Accessed(line) is { } address && slots.Contains(address))
            {
                var value = line["store volatile i32 ".Length..line.IndexOf(", ptr ", StringComparison.Ordinal)];
                var type = "i32";
                while (values.LineOf(value) is var at and >= 0 && Cast().Match(code[at]) is { Success: true } cast)
                    (type, value) = (cast.Groups[1].Value, cast.Groups[2].Value);
                if (value[0] == '%')
                    pins.Add(new(type, value, ReferenceKind.Object));
            }
            else
            {
                rest.Add(line);
            }
        }

        code.Clear();
        code.AddRange(rest);
        return pins;
    }

    /// <summary>Whether this use lets go of the value, while it must still stay in its place.</summary>
    private bool Releases(Reference reference, string value, int at, bool isCopy)
    {
        var line = _code[at];
        var isInner = reference.Kind == ReferenceKind.Inner || _values.Uncast(value) != reference.Value;

        // A callee relies on its caller. The runtime's own structures are passed as numbers, or last.
        if (_uses.Collects(at))
            return reference.Kind != ReferenceKind.Unknown || isInner || line.Contains($"ptr {value},", StringComparison.Ordinal);

        // Mono does not keep the variable of a `fixed`, whose pointer may be put anywhere and be used after a later call.
        return Collects && (IrText.Is(line, "store ")
            ? Values.Accessed(line) is { } address && address != value
                && (isCopy || (isInner && !_variables.IsSpan(_values.Address(address).Base)))
            : isInner && IrText.Callee(line)?.StartsWith("@inlined.", StringComparison.Ordinal) == true);
    }

    private bool IsNeeded(Reference reference, bool isCopy)
    {
        var (definition, seen) = (_values.LineOf(reference.Value), new HashSet<Block>());
        foreach (var (value, at) in _uses.WithDerived(reference.Value).SelectMany(_uses.Of, (value, at) => (value, at)))
        {
            var line = _code[at];
            if (Releases(reference, value, at, isCopy))
                return true;

            // A phi reads its value at the end of the block that it came from.
            var ends = IrText.Is(line, "phi ")
                ? _uses.Before(_uses.BlockOf(at)).Where(block => line.Contains($"[ {value}, %{_code[block.Start][..^1]} ]"))
                    .Select(block => block.End)
                : [at];
            if (ends.Any(end => CanCollectBetween(definition, end, seen)))
                return true;
        }

        return false;
    }

    // Walks back from a use.
    private bool CanCollectBetween(int definition, int use, HashSet<Block> seen)
    {
        for (var waiting = new Stack<int>([use]); waiting.TryPop(out var at);)
        {
            var block = _uses.BlockOf(at - 1);
            while (--at > block.Start && at != definition)
            {
                if (_uses.Collects(at))
                    return true;
            }

            foreach (var earlier in at == definition ? [] : _uses.Before(block).Where(seen.Add))
                waiting.Push(earlier.End);
        }

        return false;
    }

    // The first line at which the value exists and a store may stand.
    private int PlaceFor(string value)
    {
        var at = Math.Max(0, _values.LineOf(value));
        if (IrText.Is(_code[at], "invoke "))
            at = _uses.Blocks[_uses.BlockOf(at).Next[0]].Start;
        while (IrText.Is(_code[++at], "phi "))
        {
        }

        return at;
    }

    [GeneratedRegex(@"= (?:ptrtoint|inttoptr) (ptr|i32) (%\S+) to ")]
    private static partial Regex Cast();
}
