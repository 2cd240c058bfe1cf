using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer that makes taking the address of an <c>[UnmanagedCallersOnly]</c> method throw. The runtime has entry points
/// only for those that it was built with, and ends the process over any other.
/// </summary>
internal sealed class CallbackStep : IStep
{
    public void Process(LinkContext context)
    {
        foreach (var body in Steps.Libraries(context).Where(module => module.GetTypeReferences().Any(IsMarker)).SelectMany(Steps.Bodies))
        {
            foreach (var address in body.Instructions.Where(IsCallback))
            {
                var refusal = Steps.Module(context, "ProcessLib.Framework")!.GetType("ProcessLib.Framework.Advice").Methods
                    .Single(method => method.Name == "RefuseCallback");
                (address.OpCode, address.Operand) = (OpCodes.Call, body.Method.Module.ImportReference(refusal));
                Steps.Changed(context, body);
            }
        }
    }

    private static bool IsMarker(TypeReference type) => type.Name == "UnmanagedCallersOnlyAttribute";

    private static bool IsCallback(Instruction instruction) =>
        instruction is { OpCode.Code: Code.Ldftn, Operand: MethodDefinition method } && method.CustomAttributes.Any(one => IsMarker(one.AttributeType));
}
