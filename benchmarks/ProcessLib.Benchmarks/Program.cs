using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using ProcessLib.Benchmarks;

if (args is ["soak", .. { Length: <= 1 } size] && int.TryParse(size.FirstOrDefault("100000"), out var runs) && runs >= 1000)
{
    if (OperatingSystem.IsLinux())
        return await Soak.RunAsync(runs) ? 0 : 1;
    Console.Error.WriteLine("The soak reads /proc, so it runs only on Linux.");
    return 2;
}

var ratios = typeof(Ratio).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Ratio)) && !type.IsAbstract)
    .Select(type => (Ratio)Activator.CreateInstance(type)!)
    .OrderBy(ratio => ratio.Name, StringComparer.Ordinal)
    .ToList();

if (args is not ["ratios", .. var names] || names.Except(ratios.Select(ratio => ratio.Name)).Any())
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/ProcessLib.Benchmarks -- ratios [NAME...]");
    Console.Error.WriteLine("   or: the same with soak [RUNS], for 1,000 runs or more");
    Console.Error.WriteLine($"Names: {string.Join(' ', ratios.Select(ratio => ratio.Name))}");
    return 2;
}

if (typeof(Node).Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled == true)
    Console.Error.WriteLine("This is a Debug build, so the figures mean little. Add -c Release.");

foreach (var ratio in ratios.Where(ratio => names.Length == 0 || names.Contains(ratio.Name)))
{
    GC.Collect();
    try
    {
        if (await ratio.MeasureAsync() is { } value)
            Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{ratio.Name} {value:0.###}"));
    }
    catch (MissingToolException e)
    {
        Console.Error.WriteLine($"  {ratio.Name}: left out: {e.Message}");
    }
}

return 0;
