using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer that makes a <c>when</c> filter false if it throws, as .NET defines. The interpreter would run the wrong
/// handler, or the same filter until the stack overflows. So the filter's code is put inside a <c>try</c> of its own.
/// </summary>
internal sealed class FilterStep : IStep
{
    public void Process(LinkContext context)
    {
        foreach (var body in Steps.Libraries(context).SelectMany(Steps.Bodies).Where(body => body.ExceptionHandlers.Any(CanThrow)))
        {
            Steps.LengthenJumps(body);
            foreach (var clause in body.ExceptionHandlers.Where(CanThrow).ToList())
                Guard(body, clause);
            Steps.Changed(context, body);
        }
    }

    // Most filters only test the exception's type, and leaving them be saves writing the assembly anew.
    private static bool CanThrow(ExceptionHandler clause)
    {
        for (var at = clause.FilterStart; at is not null && at != clause.HandlerStart; at = at.Next)
        {
            if (at.OpCode.FlowControl == FlowControl.Call
                || (at.OpCode.OpCodeType == OpCodeType.Objmodel && at.OpCode.Code is not (Code.Isinst or Code.Ldstr))
                || at.OpCode.FlowControl == FlowControl.Throw
                || at.OpCode.Name.AsSpan() is ['d', 'i', 'v', ..] or ['r', 'e', 'm', ..] or ['l', 'd', 'i', 'n', 'd', ..]
                || at.OpCode.Name.Contains("ovf", StringComparison.Ordinal)
                || at.OpCode.Code == Code.Unbox)
            {
                return true;
            }
        }

        return false;
    }

    // exception = (the stack); try { result = (the filter, of exception) } catch { result = 0 } endfilter result
    private static void Guard(MethodBody body, ExceptionHandler clause)
    {
        var (code, types) = (body.GetILProcessor(), body.Method.Module.TypeSystem);
        var (exception, result) = (new VariableDefinition(types.Object), new VariableDefinition(types.Int32));
        body.Variables.Add(exception);
        body.Variables.Add(result);

        var (first, last) = (clause.FilterStart, clause.HandlerStart.Previous);
        var (start, tryStart) = (code.Create(OpCodes.Stloc, exception), code.Create(OpCodes.Ldloc, exception));
        code.InsertBefore(first, start);
        code.InsertBefore(first, tryStart);
        foreach (var other in body.ExceptionHandlers)
        {
            other.TryEnd = other.TryEnd == first ? start : other.TryEnd;
            other.HandlerEnd = other.HandlerEnd == first ? start : other.HandlerEnd;
        }

        var (catchStart, end) = (code.Create(OpCodes.Pop), code.Create(OpCodes.Ldloc, result));
        (last.OpCode, last.Operand, clause.FilterStart) = (OpCodes.Stloc, result, start);
        Instruction[] rest =
        [
            code.Create(OpCodes.Leave, end),
            catchStart, code.Create(OpCodes.Ldc_I4_0), code.Create(OpCodes.Stloc, result), code.Create(OpCodes.Leave, end),
            end, code.Create(OpCodes.Endfilter),
        ];
        foreach (var instruction in rest)
            code.InsertBefore(clause.HandlerStart, instruction);

        // Inner clauses come first.
        body.ExceptionHandlers.Insert(0, new ExceptionHandler(ExceptionHandlerType.Catch)
        {
            CatchType = types.Object,
            TryStart = tryStart,
            TryEnd = catchStart,
            HandlerStart = catchStart,
            HandlerEnd = end,
        });
    }
}
