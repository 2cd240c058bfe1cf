using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>A step of the trimmer that leaves only the file's name where <c>[CallerFilePath]</c> has put a path of this machine.</summary>
internal sealed class SourcePathStep : IStep
{
    public void Process(LinkContext context)
    {
        foreach (var body in Steps.Modules(context, Steps.BuiltHereKey).SelectMany(Steps.Bodies))
        {
            foreach (var literal in body.Instructions.Where(instruction => instruction.OpCode.Code == Code.Ldstr))
            {
                var text = (string)literal.Operand;
                if (!text.EndsWith(".cs", StringComparison.Ordinal) || !Path.IsPathFullyQualified(text) || !File.Exists(text))
                    continue;
                literal.Operand = Path.GetFileName(text);
                Steps.Changed(context, body);
            }
        }
    }
}
