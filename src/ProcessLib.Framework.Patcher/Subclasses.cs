using Mono.Cecil;
using Mono.Cecil.Rocks;

namespace ProcessLib.Framework.Patcher;

/// <summary>Gives each class with <c>[Extends]</c> the base class or interface that C# could not name.</summary>
internal static class Subclasses
{
    /// <returns>The modules that it changed.</returns>
    public static List<ModuleDefinition> Derive(ModuleDefinition patches, IEnumerable<ModuleDefinition> framework) =>
    [
        .. from type in patches.GetTypes()
           from attribute in type.CustomAttributes
           where attribute.AttributeType.Name == "ExtendsAttribute"
           let name = (string)attribute.ConstructorArguments[0].Value
           let parent = framework.Select(module => module.GetType(name)).SingleOrDefault(found => found is not null)
           select Derive(type, parent ?? throw new PatchException($"{type.FullName} extends {name}, which the framework lacks.")),
    ];

    private static ModuleDefinition Derive(TypeDefinition type, TypeDefinition parent)
    {
        Access.Grant(parent.Module, type.Module);
        if (parent.IsInterface)
            type.Interfaces.Add(new InterfaceImplementation(type.Module.ImportReference(parent)));
        else
            SetBase(type, parent);

        foreach (var theirs in parent.Methods.Where(method => method.IsVirtual && !method.IsFinal))
        {
            var ours = type.Methods.SingleOrDefault(
                method => method.Name == theirs.Name && Signatures.Fit(method, Signatures.Parameters(theirs), theirs.ReturnType));
            if (ours is null && theirs.IsAbstract)
                throw new PatchException($"Nothing in {type.FullName} fits {theirs.FullName}.");
            if (ours is null)
                continue;
            (ours.IsVirtual, ours.IsFinal, ours.IsNewSlot) = (true, true, parent.IsInterface);
            if (ours.ReturnType.FullName != theirs.ReturnType.FullName)
                ours.ReturnType = Bodies.Import(type.Module, theirs.ReturnType);
        }

        return parent.Module;
    }

    private static void SetBase(TypeDefinition type, TypeDefinition parent)
    {
        type.BaseType = type.Module.ImportReference(parent);
        var constructor = Bodies.Import(type.Module, Bodies.DefaultConstructor(parent));
        foreach (var instruction in type.GetConstructors().SelectMany(method => method.Body.Instructions))
        {
            if (instruction.OpCode == Mono.Cecil.Cil.OpCodes.Call
                && instruction.Operand is MethodReference { Name: ".ctor", DeclaringType.FullName: "System.Object" })
            {
                instruction.Operand = constructor;
            }
        }
    }
}
