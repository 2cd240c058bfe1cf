using Mono.Cecil;

namespace ProcessLib.Framework.Patcher;

/// <summary>Lets the patches use what the framework hides, without showing it to programs. The runtime checks access.</summary>
internal static class Access
{
    private const string Attribute = "InternalsVisibleToAttribute";

    public static void Grant(MethodDefinition method, ModuleDefinition patches)
    {
        if (!method.IsPublic)
            method.IsFamilyOrAssembly = true;
        Grant(method.Module, patches);
    }

    public static void Grant(ModuleDefinition module, ModuleDefinition patches)
    {
        var (granted, name) = (module.Assembly.CustomAttributes, patches.Assembly.Name.Name);
        if (granted.Any(one => one.AttributeType.Name == Attribute && name.Equals(one.ConstructorArguments[0].Value)))
            return;
        var text = module.TypeSystem.String;
        var type = new TypeReference("System.Runtime.CompilerServices", Attribute, module, module.TypeSystem.CoreLibrary);
        var constructor = new MethodReference(".ctor", module.TypeSystem.Void, type) { HasThis = true, Parameters = { new(text) } };
        granted.Add(new CustomAttribute(constructor) { ConstructorArguments = { new(text, name) } });
    }
}
