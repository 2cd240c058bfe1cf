using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.Tests;

/// <summary>Runs seeds outside a test runner: <c>SCENARIO FIRST COUNT [--hashes | --trace]</c>.</summary>
internal static class Program
{
    public static string HashOf(IEnumerable<string> trace) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', trace))));

    private static async Task<int> Main(string[] args)
    {
        var (first, count) = (int.Parse(args[1], CultureInfo.InvariantCulture), int.Parse(args[2], CultureInfo.InvariantCulture));
        var (clock, show) = (Stopwatch.StartNew(), args.ElementAtOrDefault(3));
        try
        {
            await Scenario.Named(args[0]).RunAsync(first, count, show switch
            {
                "--hashes" => (_, trace) => Console.WriteLine(HashOf(trace)),
                "--trace" => (_, trace) => Console.WriteLine(string.Join('\n', trace)),
                _ => null,
            });
            Console.Error.WriteLine($"{args[0]}: seeds {first} to {first + count - 1} passed in {clock.Elapsed.TotalSeconds:0.0} s");
            return 0;
        }
        catch (SimulationException e)
        {
            Console.WriteLine($"{args[0]}: {e.Message}{(show == "--trace" ? $"{string.Join('\n', e.Trace)}\n{e.InnerException}" : "")}");
            return 1;
        }
    }
}
