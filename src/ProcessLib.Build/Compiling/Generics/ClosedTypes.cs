using Mono.Cecil;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>Fills in the parameters of a program's types and methods. What the program lacks gives null.</summary>
internal sealed class ClosedTypes(ModuleDefinition core)
{
    private readonly Dictionary<(TypeDefinition?, string, TypeList), ClosedType> _all = [];
    private readonly Dictionary<MemberReference, IMemberDefinition?> _resolved = [];
    private readonly Dictionary<ClosedType, List<ClosedType>> _ancestors = [];

    public ClosedType Named(TypeDefinition definition, params ClosedType[] arguments) => Get(definition, "", new(arguments));

    /// <summary>A type of the core library.</summary>
    public ClosedType? Core(string name, params ClosedType[] arguments) => core.GetType(name) is { } found ? Named(found, arguments) : null;

    public ClosedType ArrayOf(ClosedType element, int rank) => Get(null, $"[{new string(',', rank - 1)}]", new([element]));

    /// <summary>What stands, in shared code, for all the types that are laid out as this one is.</summary>
    public ClosedType Parameter(ClosedType layout) => Get(null, "shared", new([layout]));

    /// <summary>The method whose code this one shares, or null if a struct among its arguments rules that out.</summary>
    public ClosedMethod? Shared(ClosedMethod method) =>
        method.Owner.Definition!.Name != "Nullable`1" && Shared(method.Owner.Arguments) is { } ofType
            && Shared(method.Arguments) is { } ofMethod
            ? new(Named(method.Owner.Definition, ofType), method.Definition, new(ofMethod))
            : null;

    public ClosedType? Close(TypeReference? type, TypeList ofType, TypeList ofMethod)
    {
        ClosedType? Around(string suffix) =>
            Close(((TypeSpecification)type).ElementType, ofType, ofMethod) is { } element ? Get(null, suffix, new([element])) : null;
        return type switch
        {
            null => null,
            GenericParameter parameter =>
                (parameter.Type == GenericParameterType.Type ? ofType : ofMethod).Items.ElementAtOrDefault(parameter.Position),
            GenericInstanceType instance =>
                Resolve(instance.ElementType) is TypeDefinition definition && Close(instance, ofType, ofMethod, out var arguments)
                    ? Get(definition, "", arguments)
                    : null,
            ArrayType array => Around($"[{new string(',', array.Rank - 1)}]"),
            PointerType => Around("*"),
            ByReferenceType => Around("&"),
            FunctionPointerType => Core("System.IntPtr"),
            TypeSpecification modified => Close(modified.ElementType, ofType, ofMethod),
            _ => Resolve(type) is TypeDefinition { HasGenericParameters: false } plain ? Named(plain) : null,
        };
    }

    public ClosedMethod? Close(MethodReference method, TypeList ofType, TypeList ofMethod)
    {
        var arguments = TypeList.Empty;
        return Close(method.DeclaringType, ofType, ofMethod) is { Definition: not null } owner
            && Resolve(method.GetElementMethod()) is MethodDefinition definition
            && (method is not GenericInstanceMethod instance || Close(instance, ofType, ofMethod, out arguments))
            && Ancestors(owner).Find(type => type.Definition == definition.DeclaringType) is { } declarer
                ? new(declarer, definition, arguments)
                : null;
    }

    /// <summary>The type itself, its base classes in order, and then all of their interfaces.</summary>
    public List<ClosedType> Ancestors(ClosedType type)
    {
        if (_ancestors.TryGetValue(type, out var all))
            return all;
        _ancestors[type] = all = [];
        for (var next = type; next?.Definition is not null; next = Close(next.Definition.BaseType, next.Arguments, TypeList.Empty))
            all.Add(next);
        for (var at = 0; at < all.Count; at++)
        {
            var faces = all[at].Definition!.Interfaces.Select(face => Close(face.InterfaceType, all[at].Arguments, TypeList.Empty));
            all.AddRange([.. faces.OfType<ClosedType>().Except(all)]);
        }

        return all;
    }

    /// <summary>The same types, with <c>object</c> for each class.</summary>
    public TypeList Shapes(TypeList types) => new(Array.ConvertAll(
        types.Items,
        type => type.IsValueType ? Get(type.Definition, type.Suffix, Shapes(type.Arguments)) : Core("System.Object")!));

    /// <summary>What a virtual call runs on a type.</summary>
    public ClosedMethod? Implementation(ClosedType type, ClosedMethod called)
    {
        TypeList? Parameters(ClosedType owner, MethodDefinition method) =>
            method.Parameters.Select(parameter => Close(parameter.ParameterType, owner.Arguments, called.Arguments)).ToArray() is var all
            && !all.Contains(null) ? Shapes(new(all!)) : null;
        bool Overrides(ClosedType owner, MethodReference other) =>
            Close(other, owner.Arguments, TypeList.Empty) is { } slot && slot.Definition == called.Definition
            && Shapes(slot.Owner.Arguments) == Shapes(called.Owner.Arguments);

        foreach (var owner in Ancestors(type))
        {
            var methods = owner.Definition!.Methods;
            var found = methods.FirstOrDefault(method => method.HasOverrides && method.Overrides.Any(other => Overrides(owner, other)))
                ?? methods.FirstOrDefault(method => method.Name == called.Definition.Name
                    && method.HasBody
                    && method.GenericParameters.Count == called.Arguments.Items.Length
                    && Parameters(owner, method) == Parameters(called.Owner, called.Definition));
            if (found is not null)
                return new(owner, found, called.Arguments);
        }

        return null;
    }

    private ClosedType[]? Shared(TypeList types)
    {
        var layouts = Array.ConvertAll(types.Items, type => type switch
        {
            { IsValueType: false } => Core("System.Object"),
            { Definition.IsPrimitive: true } => type,
            { Definition.IsEnum: true } =>
                Close(type.Definition.Fields.First(field => !field.IsStatic).FieldType, TypeList.Empty, TypeList.Empty),
            { Definition: { HasGenericParameters: true, Name: not "Nullable`1" } } when Shared(type.Arguments) is { } inner =>
                Named(type.Definition, inner),
            _ => null,
        });
        return layouts.Contains(null) ? null : Array.ConvertAll(layouts, layout => Parameter(layout!));
    }

    private bool Close(IGenericInstance instance, TypeList ofType, TypeList ofMethod, out TypeList arguments)
    {
        var closed = instance.GenericArguments.Select(argument => Close(argument, ofType, ofMethod)).ToArray();
        arguments = new(closed!);
        return !closed.Contains(null);
    }

    private ClosedType Get(TypeDefinition? definition, string suffix, TypeList arguments) =>
        _all.TryGetValue((definition, suffix, arguments), out var known)
            ? known
            : _all[(definition, suffix, arguments)] = new(definition, suffix, arguments);

    public IMemberDefinition? Resolve(MemberReference member)
    {
        if (_resolved.TryGetValue(member, out var definition))
            return definition;
        try
        {
            // Cecil would look for a built-in type in a core library of its own guessing.
            return _resolved[member] = member is TypeReference { MetadataType: not (MetadataType.Class or MetadataType.ValueType) }
                ? core.GetType(member.FullName)
                : member.Resolve();
        }
        catch (AssemblyResolutionException)
        {
            return _resolved[member] = null;
        }
    }
}
