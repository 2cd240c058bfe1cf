using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for a program that will be compiled. A <c>foreach</c> over a list or a dictionary has a <c>finally</c> that does
/// nothing. This removes it, since Mono inlines nothing into a method that has a clause, and keeps its variables in memory.
/// </summary>
internal sealed class EmptyFinallyStep : IStep
{
    public void Process(LinkContext context)
    {
        foreach (var body in Steps.KeptBodies(context).Where(body => body.HasExceptionHandlers))
        {
            foreach (var clause in body.ExceptionHandlers.Where(clause => IsEmpty(context, clause)).ToList())
            {
                // Its code is no longer reached, and `leave` outside a clause is a plain jump.
                body.ExceptionHandlers.Remove(clause);
                foreach (var instruction in Code(clause))
                    (instruction.OpCode, instruction.Operand) = instruction.Next == clause.HandlerEnd
                        ? (OpCodes.Br, instruction)
                        : (OpCodes.Nop, null);
                Steps.LengthenJumps(body);
                Steps.Changed(context, body);
            }
        }
    }

    private static List<Instruction> Code(ExceptionHandler clause)
    {
        List<Instruction> code = [];
        for (var at = clause.HandlerStart; at != clause.HandlerEnd; at = at.Next)
            code.Add(at);
        return code;
    }

    private static bool IsEmpty(LinkContext context, ExceptionHandler clause) =>
        clause.HandlerType == ExceptionHandlerType.Finally
        && Code(clause).FindAll(instruction => instruction.OpCode != OpCodes.Nop) is
        [
        { OpCode.Name: "ldloca.s" or "ldloca" },
        { OpCode.Name: "constrained.", Operand: TypeReference { IsValueType: true } type },
        { Operand: MethodReference { Name: "Dispose" } },
            _,
        ]
        && context.TryResolve(type)?.Methods.Where(method => method.Name.EndsWith("Dispose", StringComparison.Ordinal)).ToList() is
        [{ Body.Instructions: [{ OpCode.Name: "ret" }] }];
}
