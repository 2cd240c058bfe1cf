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
    private readonly List<(string Type, string Value)> _wanted;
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
        var references = _wanted.Concat(Overlooked()).ToList();
        var kept = references.Concat(references.SelectMany(pin => FromEarlierRounds(pin.Value)))
            .DistinctBy(pin => pin.Value)
            .Where(pin => _values.LineOf(pin.Value) < 0 ? hasNativeCaller : IsNeeded(pin.Value, pinsStores: isCopy && Collects))
            .ToList();
        List<(int Before, string Line)> added = kept.Count == 0 ? [] : [(1, $"%pins = alloca [{kept.Count} x i32]")];
        foreach (var (slot, (type, value)) in kept.Index())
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

    private static List<(string Type, string Value)> TakeOut(List<string> code)
    {
        var (values, slots) = (new Values(code), new HashSet<string>());
        List<(string, string)> pins = [];
        List<string> rest = [];
        foreach (var line in code)
        {
            if (line.Contains("%gc_pin", StringComparison.Ordinal))
            {
                slots.Add(IrText.Defined(line).ToString());
            }
            else if (line.StartsWith(Request, StringComparison.Ordinal))
            {
                pins.Add(("i32", line[Request.Length..]));
            }
            else if (line[0] == 's' && Values.Accessed(line) is { } address && slots.Contains(address))
            {
                var value = line["store volatile i32 ".Length..line.IndexOf(", ptr ", StringComparison.Ordinal)];
                var type = "i32";
                while (values.LineOf(value) is var at and >= 0 && Cast().Match(code[at]) is { Success: true } cast)
                    (type, value) = (cast.Groups[1].Value, cast.Groups[2].Value);
                if (value[0] == '%')
                    pins.Add((type, value));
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

    // Mono pins no `ref`, and no copy of a variable that a callee can set. Here a callee relies on its caller.
    private IEnumerable<(string Type, string Value)> Overlooked() =>
        from line in _code
        where line[0] == '%'
        let value = IrText.Defined(line).ToString()
        let type = IrText.IsCall(line) ? (line.Contains($" ptr {IrText.Callee(line)}(", StringComparison.Ordinal) ? "ptr" : null)
            : Word().Match(line) is { Success: true } word && IrText.Is(line, "load ") && LoadsReference(line, value) ? word.Groups[1].Value
            : null
        where type is not null
        select (type, value);

    private bool LoadsReference(string line, string value)
    {
        var address = Values.Accessed(line)!;
        var (owner, offset) = _values.Address(address);
        return _variables.IsSpan(owner) ? offset == 0
            : _variables.IsStruct(owner) || _function.RefStructParameters.Contains(owner) ? IsAddress(value)
            : (IrText.Is(line, "load volatile ptr, ptr %") || IrText.Is(line, "load ptr, ptr %vreg_loc_")) && IsPassed(address);
    }

    // An index is scaled first.
    private bool IsAddress(string value) => IrText.Is(_code[_values.LineOf(value)], "load ptr")
        || _uses.Of(value).Select(at => _code[at]).Any(line => IrText.Is(line, "inttoptr ") || IrText.Is(line, "phi ")
            || (IrText.Is(line, "add ") && IsAddress(IrText.Defined(line).ToString())));

    // A `ref` into an object can outlast the round of a loop that pinned the object.
    private List<(string Type, string Value)> FromEarlierRounds(string reference)
    {
        var merges = _uses.WithDerived(reference).Where(value => value != reference)
            .Select(value => (Value: value, Line: _code[_values.LineOf(value)]))
            .Where(merge => IrText.Is(merge.Line, "phi ") && Word().IsMatch(merge.Line))
            .Select(merge => (Word().Match(merge.Line).Groups[1].Value, merge.Value))
            .ToList();
        return merges.Count > 0 && _values.LineOf(reference) is var at and >= 0 && _uses.IsInLoop(at) ? merges : [];
    }

    private bool IsPassed(string variable) => _uses.WithDerived(variable).SelectMany(_uses.Of).Any(at => IrText.IsCall(_code[at]));

    private bool IsNeeded(string reference, bool pinsStores)
    {
        var (definition, seen) = (_values.LineOf(reference), new HashSet<Block>());
        foreach (var (value, at) in _uses.WithDerived(reference).SelectMany(_uses.Of, (value, at) => (value, at)))
        {
            var line = _code[at];
            if (_uses.Collects(at) || (pinsStores && IrText.Is(line, "store ") && Values.Accessed(line) != value))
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

    [GeneratedRegex(@"^\S+ = (?:phi|load|load volatile) (ptr|i32)\b")]
    private static partial Regex Word();

    [GeneratedRegex(@"= (?:ptrtoint|inttoptr) (ptr|i32) (%\S+) to ")]
    private static partial Regex Cast();
}
