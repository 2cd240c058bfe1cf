using System.Text.RegularExpressions;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Puts the usual case of the runtime's busiest helpers in line. <c>shortcuts.ll</c> has their code.</summary>
internal static partial class Shortcuts
{
    /// <summary>Makes an object. Only rare code still calls it.</summary>
    public const string Allocate = "@aot_wrapper_alloc_2_AllocSmall_obj_iiii";

    // The fields of a delegate.
    private const int InvokerOffset = 12;

    public static string Definitions { get; } = Installation.Resource("shortcuts.ll");

    public static bool NeverCollects(string callee) =>
        callee is "@unwrap_delegate" or "@mono_gc_wbarrier_range_copy" or "@mono_gc_wbarrier_generic_nostore_internal";

    /// <summary>Whether a helper is called only the first time, or when memory runs short.</summary>
    public static bool IsRare(string helper) => RareHelper().IsMatch(helper);

    public static void Apply(List<string> code, IrWriter writer)
    {
        var old = code.ToList();
        var (values, rare) = (new Values(old), Block.RareLines(old));
        code.Clear();
        foreach (var (at, line) in old.Index())
        {
            var callee = IrText.Callee(line);
            if (callee is not null && !IrText.Is(line, "invoke ") && ThreadField().Match(callee) is { Success: true } field)
            {
                // There is one thread.
                var variable = $"@mono_tls_{field.Groups[1]}";
                writer.Declare(variable, $"{variable} = external hidden global i32");
                code.Add($"{IrText.Defined(line)} = load i32, ptr {variable}");
            }
            else if (callee is null || rare[at])
            {
                code.Add(line);
            }
            else if (callee == Allocate)
            {
                code.Add(line.Replace(callee, "@new_object"));
            }
            else
            {
                code.AddRange(callee is ['%', ..] ? Indirect(line, callee, values, $"%quick.{at}") : [line]);
            }
        }
    }

    private static string[] Indirect(string line, string callee, Values values, string own)
    {
        // Every indirect call takes its function, and its last argument, from a pair in memory.
        if (values.Source(callee) is not (var pair, 0) || values.Source(pair) is not var (owner, offset))
            return [line];
        if (offset < 0 && FindsInterfaceMethod().Match(line) is { Success: true } search)
            return [line.Replace(search.Value, $"i32 @find_interface_method(ptr {callee}, {search.Groups[1]})")];

        // A delegate's own Invoke calls the target's method, unless that is static or there are several.
        var receivers = Argument().Matches(line).Where(argument => values.Uncast(argument.Groups[1].Value) == owner).ToList();
        if (offset != InvokerOffset || receivers is not [var receiver] || LastArgument().Match(line) is not { Success: true } last
            || last.Index <= receiver.Index || values.Source(last.Groups[1].Value) != (pair, 4))
        {
            return [line];
        }

        return
        [
            $"{own} = call {{ ptr, i32, ptr }} @unwrap_delegate(ptr {callee}, {receiver.Value}, {last.Value})",
            $"{own}.callee = extractvalue {{ ptr, i32, ptr }} {own}, 0",
            $"{own}.target = extractvalue {{ ptr, i32, ptr }} {own}, 1",
            $"{own}.last = extractvalue {{ ptr, i32, ptr }} {own}, 2",
            $"{Pins.Request}{own}.target",
            $"{own}.this = inttoptr i32 {own}.target to ptr",
            line.Remove(last.Index, last.Length).Insert(last.Index, $"ptr {own}.last")
                .Remove(receiver.Index, receiver.Length).Insert(receiver.Index, $"ptr {own}.this")
                .Replace($" {callee}(", $" {own}.callee("),
        ];
    }

    [GeneratedRegex(
        @"(mono_aot_\w+_init_method\w*|mini_init_method_rgctx|mono_generic_class_init|mono_fill_\w+_rgctx|mono_gc_alloc_\w+|" +
        @"mini_llvmonly_(init_vtable_slot|resolve_generic_virtual\w*_call)|interruption_checkpoint|note_frame|end_unwinding)$")]
    private static partial Regex RareHelper();

    [GeneratedRegex(@"^@mono_tls_get_(\w+)_extern$")]
    private static partial Regex ThreadField();

    [GeneratedRegex(@"i32 %[\w.]+\((i32 [^,()]+, i32 [^,()]+)\)")]
    private static partial Regex FindsInterfaceMethod();

    [GeneratedRegex(@"ptr (%[\w.]+)(?=,)")]
    private static partial Regex Argument();

    [GeneratedRegex(@"(?<=, )ptr (%[\w.]+)(?=\))")]
    private static partial Regex LastArgument();
}
