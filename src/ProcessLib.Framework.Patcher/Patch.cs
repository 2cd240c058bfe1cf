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
           select new Patch(method, attribute),
    ];

    /// <summary>They would only take room in every component.</summary>
    public static void RemoveAttributes(ModuleDefinition patches)
    {
        foreach (var member in patches.GetTypes().SelectMany(type => type.Methods.Concat<ICustomAttributeProvider>(type.Fields)))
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
            throw new PatchException(
                $"{method.FullName} fits no {string.Join('.', Names)}. The framework has: {string.Join("; ", named.Select(one => one.FullName))}");
        }

        // The runtime checks access, and the callers are in other assemblies.
        method.IsPublic = true;
        for (var type = method.DeclaringType; type is not null; type = type.DeclaringType)
            type.Attributes = (type.Attributes & ~TypeAttributes.VisibilityMask) | (type.IsNested ? TypeAttributes.NestedPublic : TypeAttributes.Public);

        Action<MethodDefinition, MethodReference> rewrite = Kind switch
        {
            "Precedes" => Bodies.CallFirst,
            "Follows" => Bodies.CallLast,
            _ => Bodies.CallOnly,
        };
        foreach (var target in targets)
            rewrite(target, Bodies.Import(target.Module, method));
        return targets.ConvertAll(target => target.Module);
    }

    private static bool Fits(TypeReference ours, TypeReference theirs)
    {
        if (ours.FullName == theirs.FullName)
            return true;
        if (theirs.IsPointer || theirs.IsByReference)
            return ours.IsPointer || ours.IsByReference;
        return theirs is not TypeSpecification && theirs.Resolve() is { IsPublic: false } hidden && ours.MetadataType switch
        {
            MetadataType.Object => !hidden.IsValueType,
            MetadataType.Int32 => hidden.IsEnum,
            _ => false,
        };
    }

    private bool Fits(MethodDefinition target)
    {
        var theirs = target.Parameters.Select(parameter => parameter.ParameterType).ToList();
        if (target.HasThis)
            theirs.Insert(0, target.DeclaringType.IsValueType ? new ByReferenceType(target.DeclaringType) : target.DeclaringType);
        if (Kind == "Follows")
            theirs.Insert(0, target.ReturnType);
        return theirs.Count == method.Parameters.Count
            && method.Parameters.Zip(theirs).All(pair => Fits(pair.First.ParameterType, pair.Second))
            && Fits(method.ReturnType, Kind == "Precedes" ? target.Module.TypeSystem.Void : target.ReturnType);
    }

    private IEnumerable<MethodDefinition> Named(ModuleDefinition module) => Kind == "ReplacesImport"
        ? (module.GetType("Interop")?.NestedTypes ?? []).SelectMany(type => type.Methods)
            .Where(target => target.PInvokeInfo?.EntryPoint == Names.Single())
        : (module.GetType(Names.First())?.Methods ?? []).Where(target => target.Name == Names.Last());
}
