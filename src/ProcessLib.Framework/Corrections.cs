using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Loader;

namespace ProcessLib.Framework;

/// <summary>Small things that Mono does otherwise than the desktop's runtime.</summary>
internal static unsafe class Corrections
{
    // Mono's own passes a copy of the arguments to some targets, and so loses what they write to a ref.
    [Replaces("System.Delegate", "DynamicInvokeImpl")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A delegate always keeps its Invoke.")]
    public static object? Invoke(Delegate target, object?[]? arguments) => target.GetType().GetMethod("Invoke")!.Invoke(target, arguments);

    // It would go ahead, and report a failed cast as the getter's own exception.
    [Precedes("System.Reflection.RuntimePropertyInfo", "GetValue")]
    public static void CheckTarget(object property, object? target, object?[]? index)
    {
        var info = (PropertyInfo)property;
        if (!info.DeclaringType!.IsInstanceOfType(target) && info.GetMethod is { IsStatic: false })
            info.GetValue(target, BindingFlags.Default, null, index, null);
    }

    // The interpreter would run off the end of code that lacks its last ret, and end the process.
    [Precedes("System.Reflection.Emit.DynamicMethod", "CreateDynMethod")]
    public static void EndCode(DynamicMethod method)
    {
        if (method.GetILGenerator() is not { ILOffset: > 0 } code)
            return;
        code.Emit(OpCodes.Newobj, typeof(InvalidProgramException).GetConstructor(Type.EmptyTypes)!);
        code.Emit(OpCodes.Throw);
    }

    // The runtime would look for the file itself, and it has none.
    [Replaces("System.Runtime.Loader.AssemblyLoadContext", "InternalLoadFromPath")]
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "The caller has been warned.")]
    public static Assembly Load(AssemblyLoadContext context, string path, string? nativeImagePath) =>
        context.LoadFromStream(new MemoryStream(File.ReadAllBytes(path)));

    // Partitions of a parallel query wait for each other, which on one thread they cannot.
    [Follows("System.Linq.Parallel.QuerySettings", "get_DegreeOfParallelism")]
    public static int? OnePartition(int? asked, void* settings) => asked is null ? null : 1;

    // The browser's Parallel.For is a plain loop, whose exception would pass a catch that expects the desktop's.
    [Catches("System.Threading.Tasks.TaskReplicator", "Run")]
    public static Exception Aggregate(Exception exception) => exception as AggregateException ?? new AggregateException(exception);
}
