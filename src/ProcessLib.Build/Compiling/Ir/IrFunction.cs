using System.Buffers;
using System.Text;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>A function that a module defines.</summary>
internal sealed class IrFunction
{
    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" ,()\r\n"u8);

    private readonly long _start;

    // As in: define internal coldcc i32 @Name(ptr %this) #2 personality ptr @handler {
    public IrFunction(IrModule module, string header, long start, int size)
    {
        var name = IrModule.GlobalName().Match(header);
        var close = header.LastIndexOf(')') + 1;
        var before = header["define ".Length..name.Index];
        var linkage = before[..before.IndexOf(' ')];
        var isPrivate = linkage is "internal" or "weak_odr" or "private";
        (Module, Name, _start, Size) = (module, name.Value, start, size);
        Symbol = isPrivate ? Name.Insert(Name is [_, '"', ..] ? 2 : 1, module.Tag + ".") : Name;
        Result = isPrivate || linkage is "hidden" or "dso_local" ? before[(linkage.Length + 1)..] : before;
        (Parameters, Traits) = (header[(name.Index + name.Length)..close], header[close..^1].Trim());
    }

    public IrModule Module { get; }

    /// <summary>Its name within the module.</summary>
    public string Name { get; }

    /// <summary>Its name among all modules.</summary>
    public string Symbol { get; }

    /// <summary>What stands before the name.</summary>
    public string Result { get; }

    /// <summary>With their brackets.</summary>
    public string Parameters { get; }

    /// <summary>What follows the parameters: a group of attributes, and the mark of a function that has a <c>try</c>.</summary>
    public string Traits { get; }

    /// <summary>False for a helper of the module's own.</summary>
    public bool IsMethod { get; set; }

    /// <summary>The method's name for people, with its type's. Null for one of the runtime's wrappers.</summary>
    public string? Title { get; set; }

    /// <summary>The assembly of the method.</summary>
    public string? DeclaredIn { get; set; }

    /// <summary>Whether its type's initializer must run before it does, even if it reads no field.</summary>
    public bool RunsInitializer { get; set; }

    /// <summary>The parameters that point to a <c>ref struct</c> of a caller's.</summary>
    public string[] RefStructParameters { get; set; } = [];

    public bool MayBeInlined { get; set; } = true;

    /// <summary>Whether it is left to the interpreter after all.</summary>
    public bool IsDropped { get; set; }

    /// <summary>The bytes of its text.</summary>
    public int Size { get; }

    private ReadOnlySpan<byte> Code => Module.Text.From(_start)[..Size];

    /// <summary>The functions and variables that its code names.</summary>
    public List<string> GlobalNames()
    {
        List<string> names = [];
        for (var rest = Code; rest.IndexOf((byte)'@') is var at and >= 0; rest = rest[(at + 1)..])
            names.Add(Encoding.UTF8.GetString(rest.Slice(at, rest[at..].IndexOfAny(NameEnds))));
        return names;
    }

    /// <summary>A line for each label and each instruction, without comments or indentation.</summary>
    public List<string> ReadCode()
    {
        List<string> lines = [];
        foreach (var line in Encoding.UTF8.GetString(Code).AsSpan().EnumerateLines())
        {
            if (line is [' ', ' ', ' ' or ']', ..])
                lines[^1] = $"{lines[^1]} {line.Trim()}";
            else if (line is [' ', ' ', .. var instruction])
                lines.Add(instruction.ToString());
            else if (line.IndexOf(':') is var colon and > 0)
                lines.Add(line[..(colon + 1)].ToString());
        }

        return lines;
    }
}
