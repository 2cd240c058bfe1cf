using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for a program that will be compiled. Mono shares one method's code between <c>int</c> and every enum like it, so
/// each comparison in a dictionary or a queue is a virtual call. It compiles exact instances only of a method that makes a static virtual
/// call. So each generic method that compares or formats its values gets such a call, on a branch that is never taken.
/// </summary>
internal sealed class ExactInstanceStep : IStep
{
    public void Process(LinkContext context)
    {
        var framework = Steps.Module(context, "ProcessLib.Framework")!;
        var (marker, touch) = (framework.GetType("ProcessLib.Framework.ExactInstance`1"),
            framework.GetType("ProcessLib.Framework.IExactInstance").Methods[0]);
        foreach (var body in Steps.KeptBodies(context))
        {
            var method = body.Method;
            if (method.GenericParameters.Concat(method.DeclaringType.GenericParameters).FirstOrDefault() is not { } parameter
                || body.CodeSize < Steps.InlineLimit || !body.Instructions.Any(DependsOnType))
            {
                continue;
            }

            var type = new GenericInstanceType(method.Module.ImportReference(marker)) { GenericArguments = { parameter } };
            Instruction[] call =
            [
                Instruction.Create(OpCodes.Ldc_I4_0), Instruction.Create(OpCodes.Brfalse_S, body.Instructions[0]),
                Instruction.Create(OpCodes.Constrained, type), Instruction.Create(OpCodes.Call, method.Module.ImportReference(touch)),
            ];
            foreach (var (index, instruction) in call.Index())
                body.Instructions.Insert(index, instruction);
            Steps.Changed(context, body);
        }
    }

    private static bool DependsOnType(Instruction instruction) => instruction switch
    {
        { OpCode.Code: Code.Constrained, Operand: GenericParameter } => true,
        {
            Operand: MethodReference
            {
                Name: "get_Default",
                DeclaringType: { Name: "Comparer`1" or "EqualityComparer`1", ContainsGenericParameter: true }
            }
        } => true,
        _ => false,
    };
}
