using System.Diagnostics;
using System.Security.Cryptography;

namespace RuntimeChecks;

internal static class Facilities
{
    public static string RandomValues() => string.Join(
        ' ',
        Random.Shared.NextInt64(),
        new Random().NextInt64(),
        Guid.NewGuid(),
        Convert.ToHexString(RandomNumberGenerator.GetBytes(13)),
        $"{"text".GetHashCode()},{"other".GetHashCode()}",
        $"{HashCode.Combine(1)},{HashCode.Combine(2)}");

    public static string Clocks() =>
        $"{DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()} {Environment.TickCount64} {(long)Stopwatch.GetElapsedTime(0).TotalMilliseconds}";

    public static string Sleep()
    {
        Console.WriteLine("sleeping");
        var start = Stopwatch.GetTimestamp();
        Thread.Sleep(TimeSpan.FromMinutes(10));
        return $"{(int)Stopwatch.GetElapsedTime(start).TotalMinutes}";
    }

    public static string WriteToConsole()
    {
        Console.Write("one ");
        Console.Write(1);
        Console.WriteLine(" é😀");
        Console.WriteLine("two\r\n\nhalf a pair \ud83d");
        Console.Error.WriteLine("error");
        using var bytes = Console.OpenStandardOutput();
        bytes.Write("bytes é\n"u8);
        return "";
    }
}
