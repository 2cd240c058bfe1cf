using System.Text.RegularExpressions;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>A value that the collector may have to see.</summary>
/// <param name="Type"><c>i32</c> or <c>ptr</c>.</param>
/// <param name="Value">Its name.</param>
/// <param name="Kind">What is known of it.</param>
internal readonly record struct Reference(string Type, string Value, ReferenceKind Kind);

internal enum ReferenceKind
{
    Object,

    /// <summary>A <c>ref</c>, which may point into an object.</summary>
    Inner,

    /// <summary>An address that is an object's, or else that of one of the runtime's own structures.</summary>
    Unknown,
}

/// <summary>Finds the references that Mono does not pin: every <c>ref</c>, and objects whose type it has lost on the way.</summary>
internal sealed partial class References(IrFunction function, List<string> code, Values values, Uses uses, FrameVariables variables)
{
    public IEnumerable<Reference> Overlooked()
    {
        foreach (var line in code.Where(line => line[0] == '%'))
        {
            var value = IrText.Defined(line).ToString();
            if (IrText.IsCall(line) && line.Contains($" ptr {IrText.Callee(line)}(", StringComparison.Ordinal))
                yield return new("ptr", value, ReferenceKind.Inner);
            else if (IrText.Is(line, "load ") && Word().Match(line) is { Success: true } word && KindOfLoad(line, value) is { } kind)
                yield return new(word.Groups[1].Value, value, kind);
        }
    }

    /// <summary>What is made of a reference can outlast the round of a loop that pinned it.</summary>
    public List<Reference> FromEarlierRounds(Reference reference)
    {
        List<Reference> merges =
        [
            .. from value in uses.WithDerived(reference.Value)
               where value != reference.Value
               let line = code[values.LineOf(value)]
               where IrText.Is(line, "phi ") && Word().IsMatch(line)
               select reference with { Type = Word().Match(line).Groups[1].Value, Value = value },
        ];
        return merges.Count > 0 && values.LineOf(reference.Value) is var at and >= 0 && uses.IsInLoop(at) ? merges : [];
    }

    private ReferenceKind? KindOfLoad(string line, string value)
    {
        // What the runtime has put in a slot never moves.
        if (Values.Accessed(line) is not (['%', ..] and var address))
            return null;
        var (owner, offset) = values.Address(address);
        if (variables.IsSpan(owner))
            return offset == 0 ? ReferenceKind.Inner : null;

        // A variable in memory keeps its own value, unless a callee can set it.
        if (owner == address && values.LineOf(owner) is var at and >= 0 && IrText.Is(code[at], "alloca ") && !variables.IsStruct(owner)
            && !uses.WithDerived(owner).SelectMany(uses.Of).Any(use => IrText.IsCall(code[use])))
        {
            return null;
        }

        return !IsAddress(value, []) ? null
            : variables.IsStruct(owner) || function.RefStructParameters.Contains(owner) ? ReferenceKind.Inner
            : ReferenceKind.Unknown;
    }

    // An index is scaled first.
    private bool IsAddress(string value, HashSet<string> seen) => seen.Add(value) && (
        Word().Match(code[values.LineOf(value)]).Groups[1].Value == "ptr"
        || uses.Of(value).Select(at => code[at]).Any(line => IrText.Is(line, "inttoptr ")
            || ((IrText.Is(line, "add ") || IrText.Is(line, "phi ")) && IsAddress(IrText.Defined(line).ToString(), seen))));

    [GeneratedRegex(@"^\S+ = (?:phi|load|load volatile) (ptr|i32)\b")]
    private static partial Regex Word();
}
