using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;

namespace ProcessLib.Build.Trimming;

/// <summary>What our steps of the trimmer share.</summary>
internal static class Steps
{
    // Under these keys, Trimmer passes the names of assemblies, between slashes.
    public const string LibrariesKey = "libraries";
    public const string BuiltHereKey = "built-here";

    /// <summary>Mono's compiler inlines a method of fewer bytes of IL than this.</summary>
    public const int InlineLimit = 30;

    public static ModuleDefinition? Module(LinkContext context, string name) => context.TryResolve(name)?.MainModule;

    public static List<ModuleDefinition> Modules(LinkContext context, string key) =>
        context.TryGetCustomData(key, out var names)
            ? [.. names.Split('/').Select(name => Module(context, name)).OfType<ModuleDefinition>()]
            : [];

    /// <summary>The program and its own libraries.</summary>
    public static List<ModuleDefinition> Libraries(LinkContext context) => Modules(context, LibrariesKey);

    public static IEnumerable<MethodBody> Bodies(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody).Select(method => method.Body);

    /// <summary>Those that the output has. Call it once the trimmer has swept.</summary>
    public static IEnumerable<MethodBody> KeptBodies(LinkContext context) => context.GetAssemblies()
        .Where(assembly => context.Annotations.GetAction(assembly) is AssemblyAction.Link or AssemblyAction.Copy or AssemblyAction.Save)
        .SelectMany(assembly => Bodies(assembly.MainModule));

    /// <summary>Makes room for more code.</summary>
    public static void LengthenJumps(MethodBody body)
    {
        foreach (var jump in body.Instructions.Where(instruction => instruction.OpCode.OperandType == OperandType.ShortInlineBrTarget))
            jump.OpCode = (OpCode)typeof(OpCodes).GetField(jump.OpCode.Code.ToString()[..^"_S".Length])!.GetValue(null)!;
    }

    /// <summary>A whole assembly would otherwise be copied as it came.</summary>
    public static void Changed(LinkContext context, MethodBody body)
    {
        if (context.Annotations.GetAction(body.Method.Module.Assembly) == AssemblyAction.Copy)
            context.Annotations.SetAction(body.Method.Module.Assembly, AssemblyAction.Save);
    }
}
