using Mono.Cecil;

namespace ProcessLib.Framework.Patcher;

/// <summary>A method of ProcessLib.Framework, and where one of its attributes says that the framework is to call it.</summary>
internal sealed class Patch(MethodDefinition method, CustomAttribute attribute)
{
    private const string Namespace = "ProcessLib.Framework";

    private string Kind => attribute.AttributeType.Name[..^"Attribute".Length];

    private IEnumerable<string> Names => attribute.ConstructorArguments.Select(argument => (string)argument.Value);

    public static List<Patch> ReadAll(ModuleDefinition patches) =>
    [
        .. from method in patches.GetTypes().SelectMany(type => type.Methods)
           from attribute in method.CustomAttributes
           where attribute.AttributeType.Namespace == Namespace
           let patch = new Patch(method, attribute)

           // This kind doubles its targets, after which the others would fit both.
           orderby patch.Kind == "Enables"
           select patch,
    ];

    /// <summary>They would only take room in every component.</summary>
    public static void RemoveAttributes(ModuleDefinition patches)
    {
        var members = patches.GetTypes().SelectMany(type => type.Methods.Concat<ICustomAttributeProvider>(type.Fields).Append(type));
        foreach (var member in members)
        {
            foreach (var ours in member.CustomAttributes.Where(attribute => attribute.AttributeType.Namespace == Namespace).ToList())
                member.CustomAttributes.Remove(ours);
        }
    }

    /// <returns>The modules that it changed.</returns>
    public List<ModuleDefinition> Apply(IEnumerable<ModuleDefinition> framework)
    {
        var named = framework.SelectMany(Named).ToList();
        var targets = named.FindAll(Fits);
        if (targets.Count == 0)
        {
            var others = string.Join("; ", named.Select(one => one.FullName));
            throw new PatchException($"{method.FullName} fits no {string.Join('.', Names)}. The framework has: {others}");
        }

        if (Kind == "Calls")
        {
            Access.Grant(targets.Single(), method.Module);
            Bodies.CallOnly(method, Bodies.Import(method.Module, targets[0]));
            return [targets[0].Module];
        }

        if (Kind == "Overrides")
            targets.ForEach(Signatures.Adopt);

        // The runtime checks access, and the callers are in other assemblies.
        method.IsPublic = true;
        for (var type = method.DeclaringType; type is not null; type = type.DeclaringType)
        {
            var visible = type.IsNested ? TypeAttributes.NestedPublic : TypeAttributes.Public;
            type.Attributes = (type.Attributes & ~TypeAttributes.VisibilityMask) | visible;
        }

        Action<MethodDefinition, MethodReference> rewrite = Kind switch
        {
            "Precedes" => Bodies.CallFirst,
            "Follows" => Bodies.CallLast,
            "Catches" => Bodies.CallOnException,
            "Enables" => OutsideCalls.CallFirst,
            _ => Bodies.CallOnly,
        };
        foreach (var target in targets)
            rewrite(target, Bodies.Import(target.Module, method));
        return targets.ConvertAll(target => target.Module);
    }

    /// <summary>An override of each virtual method that the type inherits.</summary>
    private static IEnumerable<MethodDefinition> PossibleOverrides(TypeDefinition type)
    {
        for (var ancestor = type.BaseType.Resolve(); ancestor.Module == type.Module; ancestor = ancestor.BaseType.Resolve())
        {
            foreach (var inherited in ancestor.Methods.Where(one => one is { IsVirtual: true, IsNewSlot: true }))
            {
                var copy = Signatures.Copy(inherited, type);
                (copy.IsReuseSlot, copy.IsAbstract) = (true, false);
                yield return copy;
            }
        }
    }

    private bool Fits(MethodDefinition target)
    {
        if (Kind == "Enables")
            return target is { IsPublic: true } and ({ IsStatic: true } or { IsConstructor: true });
        if (Kind == "Catches")
            return target.ReturnType.MetadataType == MetadataType.Void;
        var theirs = Signatures.Parameters(target);
        if (Kind == "Calls" && target.IsConstructor)
            return Signatures.Fit(method, theirs, method.ReturnType);
        if (target.HasThis)
            theirs.Insert(0, target.DeclaringType.IsValueType ? new ByReferenceType(target.DeclaringType) : target.DeclaringType);
        if (Kind == "Follows")
            theirs.Insert(0, target.ReturnType);
        return Signatures.Fit(method, theirs, Kind == "Precedes" ? target.Module.TypeSystem.Void : target.ReturnType);
    }

    private IEnumerable<MethodDefinition> Named(ModuleDefinition module)
    {
        if (Kind == "ReplacesImport")
        {
            return (module.GetType("Interop")?.NestedTypes ?? []).SelectMany(type => type.Methods)
                .Where(target => target.PInvokeInfo?.EntryPoint == Names.Single());
        }

        return module.GetType(Names.First()) is { } named
            ? (Kind == "Overrides" ? PossibleOverrides(named) : named.Methods)
                .Where(target => Names.Last() is "*" || target.Name == Names.Last())
            : [];
    }
}
