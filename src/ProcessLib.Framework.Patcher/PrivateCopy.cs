using Mono.Cecil;

namespace ProcessLib.Framework.Patcher;

/// <summary>Makes BouncyCastle the patches' own, so that it never meets the version that a program may reference.</summary>
internal static class PrivateCopy
{
    private const string Original = "BouncyCastle.Cryptography";
    private const string Name = "ProcessLib.BouncyCastle";

    public static bool IsNeededFor(ModuleDefinition module) => module.Assembly.Name.Name == Original;

    public static void Rename(ModuleDefinition library, IEnumerable<ModuleDefinition> framework)
    {
        var references = framework.SelectMany(module => module.AssemblyReferences).Where(name => name.Name == Original);
        foreach (var name in references.Append(library.Assembly.Name))
            (name.Name, name.PublicKey, name.PublicKeyToken, name.HasPublicKey) = (Name, [], [], false);
        library.Name = Name + ".dll";
        library.Attributes &= ~ModuleAttributes.StrongNameSigned;
    }

    /// <summary>For a program that uses reflection the trimmer keeps more of a public type, and it always keeps resources.</summary>
    public static void Hide(ModuleDefinition library, ModuleDefinition patches)
    {
        foreach (var type in library.GetTypes())
        {
            if (type.IsPublic)
                type.IsNotPublic = true;
            else if (type.IsNestedPublic)
                type.IsNestedAssembly = true;
        }

        library.Resources.Clear();
        Access.Grant(library, patches);
    }
}
