using Mono.Cecil;

namespace ProcessLib.Framework.Patcher;

/// <summary>Compares and copies signatures, where ours may have stand-ins for types that it cannot name.</summary>
internal static class Signatures
{
    public static bool Fit(TypeReference ours, TypeReference theirs)
    {
        if (ours.FullName == theirs.FullName)
            return true;
        if (theirs.IsPointer || theirs.IsByReference)
            return ours.IsPointer || ours.IsByReference;

        // This one is public only for old serializers, and compilers do not see it.
        if (theirs.FullName == "System.CultureAwareComparer")
            return ours.FullName == "System.StringComparer";
        return theirs is not TypeSpecification && theirs.Resolve() is { IsPublic: false } hidden && ours.MetadataType switch
        {
            MetadataType.Object => !hidden.IsValueType,
            MetadataType.Int32 => hidden.IsEnum,
            _ => false,
        };
    }

    public static bool Fit(MethodDefinition ours, IReadOnlyList<TypeReference> parameters, TypeReference result) =>
        ours.Parameters.Count == parameters.Count
        && ours.Parameters.Zip(parameters).All(pair => Fit(pair.First.ParameterType, pair.Second))
        && Fit(ours.ReturnType, result);

    public static List<TypeReference> Parameters(MethodDefinition method) => [.. method.Parameters.Select(one => one.ParameterType)];

    /// <summary>A method with the same name and signature, and no body, that is not yet among its type's.</summary>
    public static MethodDefinition Copy(MethodDefinition method, TypeDefinition type)
    {
        var copy = new MethodDefinition(method.Name, method.Attributes, method.ReturnType) { DeclaringType = type };
        foreach (var parameter in method.Parameters)
        {
            copy.Parameters.Add(new ParameterDefinition(parameter.Name, parameter.Attributes, parameter.ParameterType));
            if (parameter.HasConstant)
                copy.Parameters[^1].Constant = parameter.Constant;
        }

        return copy;
    }

    public static void Adopt(MethodDefinition copy)
    {
        // The collection sets the owner itself, and refuses a method that has one.
        var type = copy.DeclaringType;
        copy.DeclaringType = null;
        type.Methods.Add(copy);
    }
}
