using Mono.Cecil;
using Mono.Cecil.Cil;

namespace ProcessLib.Framework.Patcher;

/// <summary>Adds advice to the framework's own <see cref="PlatformNotSupportedException"/>s, which say no more than that.</summary>
internal sealed class Explanations(ModuleDefinition patches)
{
    private const string ExceptionName = "System.PlatformNotSupportedException";

    private readonly List<(string Prefix, string Advice)> _rules =
    [
        .. from field in patches.GetTypes().SelectMany(type => type.Fields)
           from attribute in field.CustomAttributes
           where attribute.AttributeType.Name == "ExplainsAttribute"
           from argument in (CustomAttributeArgument[])attribute.ConstructorArguments[0].Value
           let prefix = (string)argument.Value
           orderby prefix.Length descending
           select (prefix, (string)field.Constant),
    ];

    /// <returns>The modules that it changed.</returns>
    public HashSet<ModuleDefinition> AddTo(IEnumerable<ModuleDefinition> framework)
    {
        var changed = new HashSet<ModuleDefinition>();
        var unused = _rules.Select(rule => rule.Prefix).ToHashSet();
        foreach (var method in framework.Where(module => module != patches).SelectMany(module => module.GetTypes()).SelectMany(type => type.Methods))
        {
            var name = $"{method.DeclaringType.FullName}.{method.Name}";
            var (prefix, advice) = _rules.Find(rule => name.StartsWith(rule.Prefix, StringComparison.Ordinal));
            if (prefix is null || !method.HasBody || !method.Body.Instructions.Any(MakesException))
                continue;
            Bodies.InsertBefore(method, MakesException, place => Explain(method.Module, place, advice));
            unused.Remove(prefix);
            changed.Add(method.Module);
        }

        return unused.Count == 0 ? changed : throw new PatchException($"Nothing throws {ExceptionName} in {string.Join(", ", unused)}.");
    }

    private static bool MakesException(Instruction instruction) =>
        instruction.OpCode == OpCodes.Newobj && instruction.Operand is MethodReference { DeclaringType.FullName: ExceptionName, Parameters.Count: < 2 };

    private static Instruction[] Explain(ModuleDefinition module, Instruction place, string advice)
    {
        var (constructor, text) = ((MethodReference)place.Operand, module.TypeSystem.String);
        if (constructor.HasParameters)
        {
            var concat = new MethodReference(nameof(string.Concat), text, text) { Parameters = { new(text), new(text) } };
            return [Instruction.Create(OpCodes.Ldstr, " " + advice), Instruction.Create(OpCodes.Call, concat)];
        }

        place.Operand = new MethodReference(constructor.Name, constructor.ReturnType, constructor.DeclaringType)
        {
            HasThis = true,
            Parameters = { new(text) },
        };
        return [Instruction.Create(OpCodes.Ldstr, "This operation is not supported. " + advice)];
    }
}
