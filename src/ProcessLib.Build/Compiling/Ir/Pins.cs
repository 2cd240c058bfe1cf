using System.Text.RegularExpressions;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// The collector cannot see Wasm's locals, so Mono's code stores each reference in its frame too, which pins the object. This keeps only
/// the stores that a collection can need. Many functions then need no frame.
/// </summary>
internal sealed partial class Pins
{
    /// <summary>Other passes write this, and then a value of type <c>i32</c>, after a reference that they have made.</summary>
    public const string Request = "pin ";

    private readonly List<string> _code;
    private readonly Values _values;
    private readonly List<Block> _blocks;
    private readonly int[] _blockOf;
    private readonly List<int>[] _before;
    private readonly Dictionary<string, List<int>> _uses = [];
    private readonly HashSet<string> _references;
    private readonly HashSet<string> _inFrame = [];
    private readonly bool[] _collects;
    private readonly bool _isCopy;

    private Pins(List<string> code, HashSet<string> references, bool isCopy)
    {
        (_code, _references, _isCopy, _values, _blocks) = (code, references, isCopy, new(code), Block.Of(code));
        (_blockOf, _before, _collects) = (new int[code.Count], [.. _blocks.Select(_ => new List<int>())], new bool[code.Count]);
        foreach (var (index, block) in _blocks.Index())
        {
            block.Next.ForEach(next => _before[next].Add(index));
            Array.Fill(_blockOf, index, block.Start, block.End - block.Start);
        }

        foreach (var (at, line) in code.Index())
        {
            _collects[at] = IrText.IsCall(line) && !Shortcuts.NeverCollects(IrText.Callee(line)!);
            foreach (var operand in IrText.Operands(line))
                (_uses.TryGetValue(operand, out var uses) ? uses : _uses[operand] = []).Add(at);
        }

        foreach (var line in code.Where(line => IrText.Is(line, "alloca ")))
            _inFrame.UnionWith(WithDerived(IrText.Defined(line).ToString()));
    }

    /// <param name="code">The function.</param>
    /// <param name="isCopy">Whether it will be inlined, so that what it stores may end in a local of its caller.</param>
    /// <param name="hasNativeCaller">Whether its caller may have left the arguments unpinned.</param>
    public static void Apply(List<string> code, bool isCopy, bool hasNativeCaller)
    {
        var wanted = TakeOut(code);
        var pins = new Pins(code, [.. wanted.Select(pin => pin.Value)], isCopy);
        var kept = wanted.Concat(pins.Overlooked())
            .DistinctBy(pin => pin.Value)
            .Where(pin => pins._values.LineOf(pin.Value) < 0 ? hasNativeCaller : pins.IsNeeded(pin.Value))
            .Select(pin => (pin.Type, pin.Value, Before: pins.PlaceFor(pin.Value)))
            .Index()
            .ToLookup(pin => pin.Item.Before);
        if (kept.Count == 0)
            return;

        var old = code.ToList();
        code.Clear();
        code.AddRange(old[0], $"%pins = alloca [{kept.Sum(group => group.Count())} x i32]");
        for (var at = 1; at < old.Count; code.Add(old[at++]))
        {
            foreach (var (slot, (type, value, _)) in kept[at])
                code.AddRange(
                    $"%pin.{slot} = getelementptr inbounds i32, ptr %pins, i32 {slot}", $"store volatile {type} {value}, ptr %pin.{slot}");
        }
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
                for (; values.LineOf(value) is var at and >= 0 && Cast().Match(code[at]) is { Success: true } cast; value =
                    cast.Groups[2].Value)
                    type = cast.Groups[1].Value;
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

    // Mono pins no `ref` that a call returns, and no copy of a variable that a callee can set. Here a callee relies on its caller.
    private IEnumerable<(string Type, string Value)> Overlooked() =>
        from line in _code
        where line[0] == '%'
        where IrText.IsCall(line)
            ? IrText.Operation(line).Contains($" ptr {IrText.Callee(line)}(", StringComparison.Ordinal)
            : (IrText.Is(line, "load volatile ptr, ptr %") || IrText.Is(line, "load ptr, ptr %vreg_loc_"))
                && IsPassed(Values.Accessed(line)!)
        select ("ptr", IrText.Defined(line).ToString());

    private bool IsPassed(string variable) => WithDerived(variable).Any(value => Uses(value).Exists(at => _collects[at]));

    private List<int> Uses(string value) => _uses.GetValueOrDefault(value) ?? [];

    /// <summary>The value, and all that is computed from it and may point into the same object.</summary>
    private HashSet<string> WithDerived(string value)
    {
        HashSet<string> derived = [value];
        for (var waiting = new Stack<string>([value]); waiting.TryPop(out var next);)
        {
            foreach (var line in Uses(next).Select(at => _code[at])
                .Where(line => line[0] == '%' && !IrText.Is(line, "load ") && !IrText.Is(line, "icmp ")))
            {
                var result = IrText.Defined(line).ToString();
                if (!IrText.IsCall(line) && !_references.Contains(result) && derived.Add(result))
                    waiting.Push(result);
            }
        }

        return derived;
    }

    private bool IsNeeded(string reference)
    {
        var (derived, definition, seen) = (WithDerived(reference), _values.LineOf(reference), new HashSet<int>());
        foreach (var (value, at) in derived.SelectMany(Uses, (value, at) => (value, at)))
        {
            var line = _code[at];
            if (_collects[at])
                return true;

            // What lies in a struct of this frame may be in a local once LLVM is done.
            if (line.StartsWith("store ", StringComparison.Ordinal) && Values.Accessed(line) is var address && address != value
                && (_isCopy || (_inFrame.Contains(address!) && _collects.Contains(true))))
            {
                return true;
            }

            // A phi reads its value at the end of the block that it came from.
            var ends = IrText.Is(line, "phi ")
                ? _before[_blockOf[at]].Where(block => line.Contains($"[ {value}, %{_code[_blocks[block].Start][..^1]} ]"))
                    .Select(block => _blocks[block].End)
                : [at];
            if (ends.Any(end => CanCollectBetween(definition, end, seen)))
                return true;
        }

        return false;
    }

    // Walks back from a use.
    private bool CanCollectBetween(int definition, int use, HashSet<int> seen)
    {
        for (var waiting = new Stack<int>([use]); waiting.TryPop(out var at);)
        {
            var block = _blockOf[at - 1];
            while (--at > _blocks[block].Start && at != definition)
            {
                if (_collects[at])
                    return true;
            }

            foreach (var earlier in at == definition ? [] : _before[block].Where(seen.Add))
                waiting.Push(_blocks[earlier].End);
        }

        return false;
    }

    // The first line at which the value exists and a store may stand.
    private int PlaceFor(string value)
    {
        var at = Math.Max(0, _values.LineOf(value));
        if (IrText.Is(_code[at], "invoke "))
            at = _blocks[_blocks[_blockOf[at]].Next[0]].Start;
        while (IrText.Is(_code[++at], "phi "))
        {
        }

        return at;
    }

    [GeneratedRegex(@"= (?:ptrtoint|inttoptr) (ptr|i32) (%\S+) to ")]
    private static partial Regex Cast();
}
