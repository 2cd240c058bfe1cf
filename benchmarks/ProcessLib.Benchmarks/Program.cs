using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using ProcessLib.Benchmarks;

var ratios = typeof(Ratio).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Ratio)) && !type.IsAbstract)
    .Select(type => (Ratio)Activator.CreateInstance(type)!)
    .OrderBy(ratio => ratio.Name, StringComparer.Ordinal)
    .ToList();

if (args is not ["ratios", .. var names] || names.Except(ratios.Select(ratio => ratio.Name)).Any())
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/ProcessLib.Benchmarks -- ratios [NAME...]");
    Console.Error.WriteLine($"Names: {string.Join(' ', ratios.Select(ratio => ratio.Name))}");
    return 2;
}

if (typeof(Node).Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled == true)
    Console.Error.WriteLine("This is a Debug build, so the figures mean little. Add -c Release.");

foreach (var ratio in ratios.Where(ratio => names.Length == 0 || names.Contains(ratio.Name)))
{
    GC.Collect();
    if (await ratio.MeasureAsync() is { } value)
        Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{ratio.Name} {value:0.###}"));
}

return 0;
