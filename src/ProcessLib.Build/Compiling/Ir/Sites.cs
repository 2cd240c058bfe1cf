using System.Text.RegularExpressions;
using ProcessLib.Build.Trimming;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// Tells stack traces which statement a frame is at. <see cref="StatementStep"/> has marked each statement. This takes the marks out,
/// and says before each call which statement makes it. <see cref="Unwinding"/> turns that into a local, which only a throw reads.
/// </summary>
internal static partial class Sites
{
    public static void Remove(List<string> code) => code.RemoveAll(line => Mark(line) is not null);

    /// <returns>Whether the function has statements of the user's.</returns>
    public static bool Place(List<string> code)
    {
        if (!code.Exists(line => Mark(line) is not null))
            return false;

        // A block with no mark is in the middle of a statement, so any way into it will do.
        var (blocks, sites) = (Block.Of(code), new int[code.Count]);
        var (seen, method) = (new HashSet<int>(), -1);
        for (var waiting = new Queue<(int Block, int Site)>([(0, 0)]); waiting.TryDequeue(out var next);)
        {
            if (!seen.Add(next.Block))
                continue;
            for (var at = blocks[next.Block].Start; at < blocks[next.Block].End; sites[at++] = next.Site)
            {
                // Other marks are those of methods that were inlined.
                if (Mark(code[at]) is var (owner, offset) && owner == (method = method < 0 ? owner : method))
                    next.Site = offset;
            }

            blocks[next.Block].Next.ForEach(block => waiting.Enqueue((block, next.Site)));
        }

        var marked = code.ToList();
        code.Clear();
        foreach (var (at, line) in marked.Index().Where(pair => Mark(pair.Item) is null))
        {
            // The call that runs a catch clause belongs to the statement that threw.
            if (IrText.IsCall(line) && IrText.Callee(line) != "@mini_llvmonly_resume_exception_il_state")
                code.Add($"call void @at_site(i32 {sites[at]})");
            code.Add(line);
        }

        return true;
    }

    /// <summary>Has the function keep itself in the list of frames that <c>new StackTrace()</c> reads. See <c>frames.c</c>.</summary>
    public static void KeepLive(IrFunction function, List<string> code)
    {
        const string Site = "call void @at_site(";
        const string Leave = "store ptr %live.caller, ptr @live_frame";
        var old = code.ToList();
        code.Clear();
        code.AddRange(
            old[0],
            "%live = alloca [3 x i32]",
            "%live.caller = load ptr, ptr @live_frame",
            "%live.slot = getelementptr i32, ptr %live, i32 1",
            "%live.site = getelementptr i32, ptr %live, i32 2",
            "store ptr %live.caller, ptr %live",
            $"store ptr {function.Name}, ptr %live.slot",
            "store i32 0, ptr %live.site",
            "store ptr %live, ptr @live_frame");
        foreach (var line in old.Skip(1))
        {
            if (line.StartsWith(Site, StringComparison.Ordinal))
                code.Add($"store {line[Site.Length..^1]}, ptr %live.site");
            else if (IrText.Is(line, "ret "))
                code.Add(Leave);
            code.Add(line);
        }
    }

    private static StatementMark? Mark(string line) =>
        line.StartsWith("store volatile i32 ", StringComparison.Ordinal) && MarkPattern().Match(line) is { Success: true } found
            ? StatementMark.Of(IrModule.Number(found.Groups[1].ValueSpan))
            : null;

    [GeneratedRegex(@"^store volatile i32 (\d+), ptr inttoptr \(i32 120 to ptr\)")]
    private static partial Regex MarkPattern();
}
