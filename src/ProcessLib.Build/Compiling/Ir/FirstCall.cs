namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// A method begins by testing whether the runtime has filled its slots. Many use them only to throw, or in their own first call. The
/// test then moves there.
/// </summary>
internal static class FirstCall
{
    private const string Label = "NOTINITED_BB";

    public static void MoveTest(IrFunction function, List<string> code)
    {
        var test = code.FindIndex(line => line.StartsWith("br i1 ", StringComparison.Ordinal) && line.Contains(Label));
        if (test < 0 || function.RunsInitializer)
            return;
        var blocks = Block.Of(code);
        var users = blocks.FindAll(block => code[block.Start..block.End].Exists(ReadsSlot));
        if (!users.TrueForAll(block => block.IsRare(code)))
            return;

        // Its lines are the label, perhaps a cast of an argument, the call, and a jump back.
        var filling = blocks.Find(block => code[block.Start].StartsWith(Label, StringComparison.Ordinal))!;
        var (call, back) = (code[(filling.Start + 1)..(filling.End - 1)], code[filling.End - 1]);
        if (call is not ([_] or [_, _]))
            return;
        var old = code.ToList();
        code.Clear();
        foreach (var block in blocks.Where(block => block != filling))
        {
            var isWaiting = users.Contains(block);
            for (var at = block.Start; at < block.End; at++)
            {
                if (isWaiting && ReadsSlot(old[at]))
                {
                    var cast = IrText.Defined(call[0]).ToString();
                    code.AddRange(call.Select(line => cast.Length == 0 ? line : line.Replace(cast, $"%first.{at}")));
                    isWaiting = false;
                }

                if (at < test - 3 || at >= test)
                    code.Add(at == test ? back : old[at]);
            }
        }
    }

    // The invariant ones are filled when the module is loaded.
    private static bool ReadsSlot(string line) =>
        line.Contains("@aotconst_", StringComparison.Ordinal) && !line.Contains("!invariant.load");
}
