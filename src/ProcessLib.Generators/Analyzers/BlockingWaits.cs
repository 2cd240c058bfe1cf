using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Analyzers;

/// <summary>Tells blocking on a task from taking the result of one that has ended. In doubt, it is the latter.</summary>
internal static class BlockingWaits
{
    public static bool MayBlock(IOperation operation, ISymbol member)
    {
        if (member is { ContainingType.Name: "Task", Name: "WaitAll" or "WaitAny" })
            return !IsPoll(operation);
        if (TaskOf(operation) is not { } task || IsPoll(operation))
            return false;
        if (IsFresh(task))
            return true;
        if (task is not ILocalReferenceOperation { Local: var local })
            return member.Name == "Wait"
                && !operation.Root().Descendants().Any(other => other.Member()?.Name is "IsCompleted" or "IsFaulted");

        // A task that was started here, and that nothing awaits, tests or is given.
        var body = operation.Root().Descendants().ToList();
        var blockedOn = new HashSet<IOperation?>(body.Select(TaskOf));
        return body.OfType<IVariableDeclaratorOperation>()
                .Any(declared => declared.Symbol.Is(local) && IsFresh(declared.Initializer?.Value.Unconverted()))
            && body.OfType<ILocalReferenceOperation>().All(use => !use.Local.Is(local) || blockedOn.Contains(use));
    }

    /// <summary>Whether it waits for no time at all.</summary>
    public static bool IsPoll(IOperation operation) => operation is IInvocationOperation call && call.Arguments.Any(argument =>
        argument.Value
            is { ConstantValue: { HasValue: true, Value: 0 } }
                or IFieldReferenceOperation { Field: { Name: "Zero", ContainingType.Name: "TimeSpan" } });

    /// <summary>The task in <c>task.Wait()</c>, <c>task.Result</c> or <c>task.GetAwaiter().GetResult()</c>.</summary>
    private static IOperation? TaskOf(IOperation operation) => Bare(operation switch
    {
        IInvocationOperation { TargetMethod: { Name: "Wait", ContainingType.Name: "Task" } } wait => wait.Instance,
        IPropertyReferenceOperation { Property: { Name: "Result", ContainingType.Name: "Task" or "ValueTask" } } result => result.Instance,
        IInvocationOperation
        {
            TargetMethod.Name: "GetResult",
            Instance: IInvocationOperation { TargetMethod.Name: "GetAwaiter" } awaiter
        } => awaiter.Instance,
        _ => null,
    });

    private static IOperation? Bare(IOperation? task) =>
        task.Unconverted() is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" } wrapper
            ? Bare(wrapper.Instance)
            : task.Unconverted();

    /// <summary>
    /// Whether a call has just started it. One that only picks a task, as <c>First()</c> does, has no task in its declared result.
    /// </summary>
    private static bool IsFresh(IOperation? task) =>
        Bare(task) is IInvocationOperation { TargetMethod: { Name: not ("FromResult" or "FromException" or "FromCanceled") } method }
        && method.OriginalDefinition.ReturnType is not ITypeParameterSymbol;
}
