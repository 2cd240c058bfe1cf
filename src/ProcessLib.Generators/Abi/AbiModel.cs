using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Abi;

/// <summary>A function, event, error or constructor.</summary>
internal sealed record AbiEntry(string Kind, string Name, List<AbiParameter> Inputs, List<AbiParameter> Outputs, bool IsAnonymous)
{
    public string Signature => Name + SolidityType.Struct.Spell(Inputs);

    /// <summary>Why it gets no code, or null.</summary>
    public string? Obstacle => IsAnonymous ? "an anonymous event's logs do not name it"
        : Inputs.Concat(Outputs).Select(parameter => parameter.Type.Unsupported).FirstOrDefault(type => type is not null) is { } name
            ? $"there is no C# type for {name}"
            : null;
}

internal sealed record AbiParameter(string Name, SolidityType Type, bool IsIndexed);

/// <summary>A Solidity type. Its name is as in a signature.</summary>
internal abstract record SolidityType(string Name)
{
    /// <summary>The part of it that has no C# type, or null.</summary>
    public abstract string? Unsupported { get; }

    /// <param name="Name">As in a signature.</param>
    /// <param name="CSharp">Its C# type, if there is one.</param>
    /// <param name="Member">The member of <c>Abi</c> that describes it.</param>
    public sealed record Single(string Name, string? CSharp, string Member) : SolidityType(Name)
    {
        public override string? Unsupported => CSharp is null ? Name : null;
    }

    public sealed record Array(SolidityType Item, int? Length) : SolidityType($"{Item.Name}[{Length}]")
    {
        public override string? Unsupported => Item.Unsupported;
    }

    /// <param name="Title">What the source calls it, or failing that its parameter.</param>
    /// <param name="Members">At least one.</param>
    public sealed record Struct(string Title, List<AbiParameter> Members) : SolidityType(Spell(Members))
    {
        public override string? Unsupported => Members.Select(member => member.Type.Unsupported).FirstOrDefault(name => name is not null);

        public static string Spell(List<AbiParameter> members) => $"({string.Join(",", members.Select(member => member.Type.Name))})";
    }
}

internal static class AbiRules
{
    public static readonly DiagnosticDescriptor Syntax = Rule("PLE001", "An ABI file is not JSON");
    public static readonly DiagnosticDescriptor Meaning = Rule("PLE002", "A field of an ABI file is missing or wrong");

    private static DiagnosticDescriptor Rule(string id, string title) =>
        new(id, title, "{0}", "ProcessLib.Eth", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
