using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A last step of the trimmer. An assembly holds the path of its symbols, and that path's length moves all that follows. This writes
/// such an assembly again with no path, so that it is the same in every folder.
/// </summary>
internal sealed class SymbolStep : IStep
{
    public void Process(LinkContext context)
    {
        var builtHere = Steps.Modules(context, Steps.BuiltHereKey);
        foreach (var module in context.GetAssemblies().Select(assembly => assembly.MainModule).Where(module => module.HasSymbols))
        {
            // A package's assembly that was only copied has the path of its own makers, which is the same for everyone.
            var file = Path.Combine(context.OutputDirectory, Path.GetFileName(context.GetAssemblyLocation(module.Assembly)));
            if (!File.Exists(file) || (context.Annotations.GetAction(module.Assembly) == AssemblyAction.Copy && !builtHere.Contains(module)))
                continue;

            using var symbols = new MemoryStream();
            module.Write(file, new WriterParameters { SymbolWriterProvider = new PortablePdbWriterProvider(), SymbolStream = symbols });
            File.WriteAllBytes(Path.ChangeExtension(file, "pdb"), symbols.ToArray());
        }
    }
}
