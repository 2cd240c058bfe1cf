using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>One module from Mono's compiler, in LLVM's text form. This is an index: a function's code is read when it is needed.</summary>
internal sealed partial class IrModule
{
    private readonly List<string> _variables = [];

    public IrModule(string assembly, TextFile text)
    {
        (Assembly, Tag, Text) = (assembly, TagOf(assembly), text);
        for (var at = 0L; at < text.Length;)
        {
            var rest = text.From(at);
            var length = rest.IndexOf((byte)'\n');
            var line = Encoding.UTF8.GetString(rest[..length]).TrimEnd('\r');
            if (line.StartsWith("define ", StringComparison.Ordinal))
            {
                var end = rest.IndexOf("\n}"u8) + 1;
                var function = new IrFunction(this, line, at + length, end - length);
                Functions.Add(function.Name, function);
                length = end;
            }
            else
            {
                Index(line);
            }

            at += length + 1;
        }

        Data = new ModuleData(this, _variables);
        foreach (var (index, name) in Data.Methods.Index().Where(method => method.Item != "null"))
            (Functions[name].IsMethod, Functions[name].RunsInitializer) = (true, Data.HasInitializer(index));
    }

    public string Assembly { get; }

    public TextFile Text { get; }

    /// <summary>What sets its private names apart from those of other modules.</summary>
    public string Tag { get; }

    /// <summary>The function that each slot will call, as far as that is known.</summary>
    public Dictionary<string, IrFunction> Callees { get; } = [];

    /// <summary>By name, with the <c>@</c>.</summary>
    public OrderedDictionary<string, IrFunction> Functions { get; } = [];

    /// <summary>The line that declares each named type, and each function or variable that is defined elsewhere.</summary>
    public Dictionary<string, string> Declarations { get; } = [];

    /// <summary>The text of each numbered group of attributes, as <c>#1</c>, and each piece of metadata, as <c>!1</c>.</summary>
    public Dictionary<string, string> Numbered { get; } = [];

    public ModuleData Data { get; }

    public static string TagOf(string assembly) => $"m{ContentHash.Of([assembly])[..8]}";

    public static int Number(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private void Index(string line)
    {
        var (name, value) = line.Split(" = ", 2) is [var left, var right] ? (left, right) : ("", "");
        if (line.StartsWith("declare ", StringComparison.Ordinal))
            Declarations[GlobalName().Match(line).Value] = line;
        else if (name is ['%', ..] || value.StartsWith("external ", StringComparison.Ordinal))
            Declarations[name] = line;
        else if (name is ['@', ..])
            _variables.Add(line);
        else if (name is ['!', ..])
            Numbered[name] = value;
        else if (name.StartsWith("attributes ", StringComparison.Ordinal))
            Numbered[name["attributes ".Length..]] = value.Trim('{', '}', ' ');
    }

    [GeneratedRegex("""@("[^"]*"|[-\w$.]+)""")]
    public static partial Regex GlobalName();
}
