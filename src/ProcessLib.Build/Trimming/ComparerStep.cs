using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for a program that will be compiled. The JIT compares numbers in line where generic code says
/// <c>Comparer&lt;T&gt;.Default.Compare(x, y)</c>, and Mono makes two calls. This has it call a method that it can inline.
/// </summary>
internal sealed class ComparerStep : IStep
{
    public void Process(LinkContext context)
    {
        var direct = Steps.Module(context, "ProcessLib.Framework")!.GetType("ProcessLib.Framework.DefaultOrder").Methods.Single();
        foreach (var body in Steps.KeptBodies(context).Where(body => body.Method != direct))
        {
            foreach (var getter in body.Instructions.Where(instruction => Calls(instruction, "get_Default")).ToList())
            {
                // Only the two values may be loaded in between, and nothing may jump in with another comparer.
                var (call, comparer) = (getter.Next, (GenericInstanceType)((MethodReference)getter.Operand).DeclaringType);
                while (call.OpCode.Name.StartsWith("ld", StringComparison.Ordinal) && !IsTarget(body, call))
                    call = call.Next;
                if (!Calls(call, "Compare") || IsTarget(body, call)
                    || ((MethodReference)call.Operand).DeclaringType.FullName != comparer.FullName)
                    continue;
                var instance = new GenericInstanceMethod(
                    body.Method.Module.ImportReference(direct))
                { GenericArguments = { comparer.GenericArguments[0] } };
                (getter.OpCode, call.OpCode, call.Operand) = (OpCodes.Nop, OpCodes.Call, instance);
                Steps.Changed(context, body);
            }
        }
    }

    private static bool Calls(Instruction instruction, string name) =>
        instruction is { OpCode.FlowControl: FlowControl.Call, Operand: MethodReference { DeclaringType: GenericInstanceType type } method }
        && method.Name == name && type.ElementType.FullName == "System.Collections.Generic.Comparer`1";

    private static bool IsTarget(MethodBody body, Instruction instruction) =>
        body.Instructions.Any(jump =>
            jump.Operand == instruction || (jump.Operand is Instruction[] targets && targets.Contains(instruction)));
}
