using System.Text;

namespace ProcessLib.Kit;

/// <summary>Asks the user. Without a keyboard, each answer is the next line of the input.</summary>
internal static class Questions
{
    public static async Task<bool> ConfirmAsync(this Screen screen, string question, CancellationToken stopping)
    {
        screen.Say($"{question} [y/N]");
        return (await ReadAsync(screen, screen.Input.ReadLine, stopping))?.Trim().ToUpperInvariant() is "Y" or "YES";
    }

    /// <summary>Gives the first line of a file, or else what the user types, which is not shown.</summary>
    /// <param name="screen">Where to ask.</param>
    /// <param name="what">Such as "the password of alice.os".</param>
    /// <param name="file">The file that the user named, if any.</param>
    /// <param name="stopping">Gives up.</param>
    public static async Task<string> PasswordAsync(this Screen screen, string what, string? file, CancellationToken stopping)
    {
        if (file is not null)
            return File.ReadLines(file).FirstOrDefault() ?? "";
        screen.Say($"Type {what}:");
        return await ReadAsync(screen, screen.HasKeyboard ? ReadHidden : screen.Input.ReadLine, stopping)
            ?? throw new KitException($"The input ended before {what} came. Type it, pipe it in, or name a file that has it (see --help).");
    }

    // A read of the console cannot be cancelled, so it is left behind.
    private static Task<string?> ReadAsync(Screen screen, Func<string?> read, CancellationToken stopping)
    {
        screen.Drain();
        return Task.Run(read, stopping).WaitAsync(stopping);
    }

    private static string ReadHidden()
    {
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            if (key.Key == ConsoleKey.Backspace)
                typed.Length = Math.Max(0, typed.Length - 1);
            else if (!char.IsControl(key.KeyChar))
                typed.Append(key.KeyChar);
        }

        return typed.ToString();
    }
}
