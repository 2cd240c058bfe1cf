using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for a program that will be compiled. A wait must know whether a lock is held, and Mono's compiler takes one
/// without calling the framework's method that counts them. This has <c>lock</c> call one of ours.
/// </summary>
internal sealed class LockStep : IStep
{
    public void Process(LinkContext context)
    {
        var counted = Steps.Module(context, "ProcessLib.Framework")!.GetType("ProcessLib.Framework.CountedLock");
        foreach (var body in Steps.KeptBodies(context).Where(body => body.Method.DeclaringType != counted))
        {
            foreach (var call in body.Instructions.Where(instruction => instruction.OpCode.Code == Code.Call))
            {
                if (call.Operand is not MethodReference { Name: "Enter", DeclaringType.FullName: "System.Threading.Monitor" } enter)
                    continue;
                call.Operand =
                    body.Method.Module.ImportReference(counted.Methods.Single(method => method.Parameters.Count == enter.Parameters.Count));
                Steps.Changed(context, body);
            }
        }
    }
}
