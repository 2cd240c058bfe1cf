using System.Reflection;
using Mono.Cecil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer that tells Cecil which assembly is the core library. Cecil goes by its having no references, and ours has one,
/// to ProcessLib.Framework. Without this, the trimmer cannot write a method in which it has retyped a dead variable as <c>object</c>.
/// </summary>
internal sealed class CoreLibraryStep : IStep
{
    public void Process(LinkContext context)
    {
        var core = Steps.Module(context, "System.Private.CoreLib")!;
        var types = (TypeSystem)Activator.CreateInstance(typeof(TypeSystem).GetNestedType("CoreTypeSystem", BindingFlags.NonPublic)!, core)!;
        typeof(ModuleDefinition).GetField("type_system", BindingFlags.Instance | BindingFlags.NonPublic)!.SetValue(core, types);

        // Asking for it is what marks it as a primitive.
        _ = types.Object;
    }
}
