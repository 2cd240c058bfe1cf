using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for a program that will be compiled. Mono's compiler says nothing of lines, so each of the user's statements
/// first stores its own offset at an address that nothing reads. The build finds those stores in the compiler's output.
/// </summary>
internal sealed class StatementStep : IStep
{
    // Listed in system.wat.
    private const sbyte Address = 0x78;

    // The marks lengthen the code.
    private const int MaxCodeBytes = 1 << (StatementMark.OffsetBits - 3);

    public void Process(LinkContext context)
    {
        foreach (var module in Steps.Modules(context, Steps.BuiltHereKey))
        {
            // With one statement there is nothing to tell apart.
            foreach (var body in Steps.Bodies(module).Where(body => Statements(body).Count() > 1 && body.CodeSize < MaxCodeBytes))
            {
                // The marks must not keep a small method from being inlined.
                if (body.CodeSize < Steps.InlineLimit && !body.Method.NoInlining)
                    body.Method.AggressiveInlining = true;
                Mark(body);
                Steps.Changed(context, body);
            }
        }
    }

    private static IEnumerable<SequencePoint> Statements(MethodBody body) =>
        body.Method.DebugInformation.SequencePoints.Where(point => !point.IsHidden);

    private static void Mark(MethodBody body)
    {
        var starts = body.Method.DebugInformation.GetSequencePointMapping().Where(pair => !pair.Value.IsHidden).Select(pair => pair.Key)
            .Append(body.Instructions[0])
            .ToHashSet();
        Steps.LengthenJumps(body);
        var method = Convert.ToInt32(ContentHash.Of([body.Method.FullName])[..4], 16) & ((1 << StatementMark.MethodBits) - 1);
        var (code, offset) = (body.Instructions, 0);
        for (var at = 0; at < code.Count; offset += code[at++].GetSize())
        {
            if (!starts.Contains(code[at]))
                continue;

            // The instruction itself becomes the mark's first, so that jumps, clauses and lines lead to the mark.
            var moved = Instruction.Create(OpCodes.Nop);
            (moved.OpCode, moved.Operand, code[at].OpCode, code[at].Operand) =
                (code[at].OpCode, code[at].Operand, OpCodes.Ldc_I4_S, Address);
            Instruction[] rest =
            [
                Instruction.Create(OpCodes.Conv_I), Instruction.Create(OpCodes.Ldc_I4, new StatementMark(method, offset).Number),
                Instruction.Create(OpCodes.Volatile), Instruction.Create(OpCodes.Stind_I4), moved,
            ];
            foreach (var (index, instruction) in rest.Index())
                code.Insert(at + 1 + index, instruction);
        }
    }
}
