using Mono.Cecil;
using Mono.Cecil.Cil;

namespace ProcessLib.Framework.Patcher;

/// <summary>Gives a method a second entrance, which is the one that other assemblies find.</summary>
internal static class OutsideCalls
{
    public static void CallFirst(MethodDefinition target, MethodReference patch)
    {
        // Reflection takes a class with two default constructors for one with none, so here the framework's own calls count too.
        if (target is { IsConstructor: true, DeclaringType.IsValueType: false })
        {
            target.Body.Instructions.Insert(0, Instruction.Create(OpCodes.Call, patch));
            return;
        }

        var entrance = Signatures.Copy(target, target.DeclaringType);
        foreach (var attribute in target.CustomAttributes)
            entrance.CustomAttributes.Add(attribute);
        foreach (var property in target.DeclaringType.Properties.Where(property => property.GetMethod == target))
            property.GetMethod = entrance;
        Signatures.Adopt(entrance);

        // Its own assembly calls it by token, and others by signature. A constructor cannot be renamed, but any signature can be marked.
        target.ReturnType = new OptionalModifierType(target.DeclaringType, target.ReturnType);
        target.IsAssembly = true;
        Bodies.CallOnly(entrance, target);
        entrance.Body.Instructions.Insert(0, Instruction.Create(OpCodes.Call, patch));
    }
}
