using System.Runtime.CompilerServices;

namespace RuntimeChecks;

internal static class Failures
{
    public static async Task<string> RunAsync(string failure)
    {
        switch (failure)
        {
            case "throw":
                Throw("The ledger is closed.");
                break;
            case "throw-long":
                Throw(new string('é', 100_000));
                break;
            case "throw-in-pool":
                ThreadPool.QueueUserWorkItem(_ => Throw("The pool is dry."));
                await Task.Delay(Timeout.Infinite);
                break;
            case "recurse":
                Recurse();
                break;
            case "hoard-large":
                Hoard(1 << 20);
                break;
            case "hoard-small":
                Hoard(500);
                break;
            case "exit":
                Environment.Exit(3);
                break;
            case "fail-fast":
                Environment.FailFast("The books do not balance.");
                break;
        }

        return "survived " + failure;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Throw(string message) => throw new InvalidOperationException(message);

    // The smallest frame, which puts the most on the runtime's other stack.
    private static void Recurse()
    {
        Recurse();
        Recurse();
    }

    private static void Hoard(int size)
    {
        for (var hoard = new LinkedList<byte[]>(); ;)
            hoard.AddLast(new byte[size]);
    }

    // No ordinary code reaches such an import, so this calls one by its slot in the runtime's table.
    public static unsafe string CallMissingImport() => $"{((delegate* unmanaged<int, int>)58)(0)}";
}
