using System.Text.RegularExpressions;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Changes to single instructions of Mono's code.</summary>
internal static partial class Corrections
{
    public static void Apply(List<string> code, IrWriter writer)
    {
        var old = code.ToList();
        code.Clear();
        foreach (var (at, line) in old.Index())
        {
            // There is one thread, and the helper that fills a method's slots has set its flag.
            if (line.StartsWith("fence ", StringComparison.Ordinal)
                || (line.StartsWith("store i8 1, ", StringComparison.Ordinal) && line.Contains(ModuleData.Flags)))
                continue;
            var plain = line.Contains(", !", StringComparison.Ordinal) ? UnusedMetadata().Replace(line, "") : line;
            if (IrText.Is(plain, "fpto") && Cast().Match(plain) is { Success: true } cast)
                Saturate(cast, at, isNarrowed: old[at + 1].Contains($"= trunc i32 {cast.Groups["result"]} "), code, writer);
            else if (IrText.Is(plain, "fcmp ") && VectorComparison().Match(plain) is { Success: true } comparison)
                HideOperand(comparison, at, code, writer);
            else if (IrText.Callee(plain) is { } callee && TakesToken().IsMatch(callee) && Token().Match(plain) is { Success: true } token)
                code.AddRange(
                    $"%token.{at} = load i32, ptr {IrWriter.NumberPrefix}{token.Value}", Token().Replace(plain, $"%token.{at}", 1));
            else
                code.Add(plain);
        }
    }

    // LLVM leaves a cast undefined where the value does not fit. .NET saturates, and reaches the small types through int.
    private static void Saturate(Match cast, int at, bool isNarrowed, List<string> code, IrWriter writer)
    {
        var (result, from, value, to) = (cast.Groups["result"], cast.Groups["from"].Value, cast.Groups["value"], cast.Groups["to"].Value);
        var (sign, wide) = to is "i8" or "i16" || isNarrowed ? ("s", "i32") : (cast.Groups["sign"].Value, to);
        var function = $"@llvm.fpto{sign}i.sat.{Suffix(wide)}.{Suffix(from)}";
        writer.Declare(function, $"declare {wide} {function}({from})");
        code.Add($"%cast.{at} = call {wide} {function}({from} {value})");
        code.Add($"{result} = {(wide == to ? "bitcast" : "trunc")} {wide} %cast.{at} to {to}");
    }

    // LLVM turns `a >= b ? a : b` of vectors into an instruction that picks the wrong one of two zeros, if it can tell that both are `a`.
    private static void HideOperand(Match comparison, int at, List<string> code, IrWriter writer)
    {
        var (type, operand) = (comparison.Groups["type"].Value, comparison.Groups["operand"]);
        var function = $"@llvm.arithmetic.fence.{Suffix(type)}";
        writer.Declare(function, $"declare {type} {function}({type})");
        code.Add($"%compared.{at} = call {type} {function}({type} {operand})");
        code.Add(comparison.Value.Remove(operand.Index, operand.Length).Insert(operand.Index, $"%compared.{at}"));
    }

    private static string Suffix(string type) =>
        type.Replace("float", "f32").Replace("double", "f64").Replace("<", "v").Replace(" x ", "").Trim('>');

    [GeneratedRegex(@"^\S+ = fcmp \w+ (?<type><[^>]+>) (?:[^%]*)(?<operand>%[\w.]+).*$")]
    private static partial Regex VectorComparison();

    [GeneratedRegex(@", !(?!prof|invariant\.load|nonnull)[\w.]+ !\d+")]
    private static partial Regex UnusedMetadata();

    [GeneratedRegex(@"^(?<result>\S+) = fpto(?<sign>[su])i (?<from><[^>]+>|\w+) (?<value>.+) to (?<to>.+)$")]
    private static partial Regex Cast();

    // These name a type or a string by its place in an assembly, which moves when the framework is trimmed otherwise.
    [GeneratedRegex("_corlib_exception|_helper_(ldstr|newobj)")]
    private static partial Regex TakesToken();

    [GeneratedRegex(@"(?<=[( ]i32 )\d+(?=[,)])")]
    private static partial Regex Token();
}
