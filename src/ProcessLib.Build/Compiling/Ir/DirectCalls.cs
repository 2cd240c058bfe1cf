using System.Text.RegularExpressions;
using ProcessLib.Build.Compiling.Generics;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// Mono calls through a slot whatever is generic or in another assembly. This calls the function that the slot would hold.
/// </summary>
internal static partial class DirectCalls
{
    public static void Apply(IrFunction caller, List<string> code, IrWriter writer)
    {
        var (values, needed) = (new Values(code), new HashSet<string>());
        string? Slot(string value) => values.LineOf(values.Uncast(value)) is var at and >= 0 ? Values.Accessed(code[at]) : null;
        for (var at = 0; at < code.Count; at++)
        {
            // A slot holds the code, or else the address of a pair: the code, and its last argument.
            if (IrText.Callee(code[at]) is not (['%', ..] and var target) || values.Source(target) is not (var source, 0))
                continue;
            var isPair = source[0] == '%';
            if ((isPair ? Slot(source) : source) is not { } slot
                || slot.StartsWith("@aotconst_method_ftndesc_", StringComparison.Ordinal) != isPair
                || !caller.Module.Callees.TryGetValue(slot, out var callee)
                || Signature(code[at], target) != Signature($"{callee.Result}@{callee.Parameters}", "@"))
            {
                continue;
            }

            writer.Known[callee.Symbol] = callee;
            code[at] = code[at].Replace($" {target}(", $" {callee.Symbol}(");
            if (callee.Parameters.EndsWith("%dummy_arg)", StringComparison.Ordinal))
                code[at] = LastArgument().Replace(code[at], "ptr null");

            // Filling the slot also makes the callee's module ready, as these always are.
            if (callee.Module != caller.Module
                && callee.Module.Assembly is not (TrimmedProgram.Core or MonoCompiler.Instances or MonoCompiler.Missed))
                needed.Add(slot);
        }

        RemoveUnused(code, needed);
    }

    // The types of the result and the parameters, and nothing else.
    private static string Signature(string line, string name)
    {
        var start = line.IndexOf($" {name}(", StringComparison.Ordinal);
        var parameters = Bracketed().Replace(line[(start + name.Length + 2)..], "").Split(')')[0];
        return string.Join(
            ',', parameters.Split(", ").Select(parameter => Type().Match(parameter).Value).Prepend(Result().Match(line[..start]).Value));
    }

    private static void RemoveUnused(List<string> code, HashSet<string> neededSlots)
    {
        var (uses, values) = (code.SelectMany(IrText.Operands).CountBy(value => value).ToDictionary(), new Values(code));
        var unused = new HashSet<string>(ReferenceEqualityComparer.Instance);
        for (var waiting = new Stack<string>(code); waiting.TryPop(out var line);)
        {
            if (line[0] != '%' || uses.GetValueOrDefault(IrText.Defined(line).ToString()) > 0 || !IsPure().IsMatch(IrText.Operation(line))
                || neededSlots.Contains(Values.Accessed(line) ?? "") || !unused.Add(line))
            {
                continue;
            }

            foreach (var operand in IrText.Operands(line).Where(operand => --uses[operand] == 0 && values.LineOf(operand) >= 0))
                waiting.Push(code[values.LineOf(operand)]);
        }

        code.RemoveAll(unused.Contains);
    }

    [GeneratedRegex(@"(?<=[( ])ptr %[\w.]+(?=\)(?: to label .*|, !.*)?$)")]
    private static partial Regex LastArgument();

    [GeneratedRegex("""\((?:"[^"]*"|[^"()])*\)""")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"^(<[^>]*>|\S*)")]
    private static partial Regex Type();

    [GeneratedRegex(@"(<[^>]*>|\S*)$")]
    private static partial Regex Result();

    [GeneratedRegex("^(load (?!volatile)|inttoptr |ptrtoint |getelementptr )")]
    private static partial Regex IsPure();
}
