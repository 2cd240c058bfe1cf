using System.CommandLine;
using System.Reflection;
using Compatibility;

// Asks the parser of the pkit in this program's folder, so that no command runs. A line's words have tabs between them.
var createRoot = Assembly.Load("pkit").GetType("ProcessLib.Kit.Cli")?.GetMethod("CreateRoot", BindingFlags.Static | BindingFlags.NonPublic);
var root = createRoot?.Invoke(null, null) as Command
    ?? throw new InvalidOperationException("This pkit has no Cli.CreateRoot. Tell this program where its commands are.");
var parser = new LineParser(root);

switch (args)
{
    case ["list"]:
        foreach (var line in new AcceptedLines(parser).Of(root, []))
            Console.WriteLine(string.Join('\t', line));
        return 0;
    case ["check", var file]:
        var lines = File.ReadAllLines(file).Select(line => line.Split('\t')).ToList();
        var refused = lines.Where(line => parser.FindProblem(line) is not null).ToList();
        foreach (var line in refused)
            Console.Error.WriteLine($"pkit {string.Join(' ', line)}: {parser.FindProblem(line)}");
        Console.WriteLine($"{lines.Count - refused.Count} of {lines.Count} command lines are accepted.");
        return refused.Count == 0 && lines.Count > 0 ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: Flags list | check FILE");
        return 2;
}
