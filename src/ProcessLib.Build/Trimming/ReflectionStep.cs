using Mono.Cecil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for programs that use reflection, which can look at the framework's types as well as their own. A type that
/// the program names keeps all that is public, for <c>dynamic</c> and templates. Any other that is kept has its public constructors,
/// properties and fields, so that a serializer or a logger that meets one sees what it would on the desktop.
/// </summary>
internal sealed class ReflectionStep : IMarkHandler
{
    // Stored type names, as in "System.String, mscorlib", go through these.
    private static readonly string[] Facades = ["mscorlib", "netstandard", "System.Runtime"];

    public void Initialize(LinkContext context, MarkContext markContext)
    {
        // A trimmable library says what it needs, and passes on what it cannot know to its callers.
        var whole = Steps.Libraries(context).FindAll(module => !IsTrimmed(context, module));
        if (!whole.SelectMany(module => module.GetMemberReferences()).OfType<MethodReference>().Any(method => Reflects(context.TryResolve(method))))
            return;

        // Serializers match a constructor's parameters by name.
        context.MetadataTrimming = MetadataTrimming.None;
        var named = whole.SelectMany(module => module.GetTypeReferences()).Select(type => context.TryResolve(type)).ToHashSet();
        var forwarders = Facades.Select(name => Steps.Module(context, name)!)
            .SelectMany(facade => facade.ExportedTypes.Select(forwarder => (facade, forwarder)))
            .ToLookup(pair => pair.forwarder.FullName);
        markContext.RegisterMarkTypeAction(type =>
        {
            if (!IsTrimmed(context, type.Module))
                return;
            if (Has(type, "DataContractAttribute"))
                context.Annotations.SetPreserve(type, TypePreserve.All);
            if (type is not ({ IsPublic: true } or { IsNestedPublic: true }))
                return;

            // Its members name every hash, and would each bring theirs along.
            if (type.FullName == "System.Security.Cryptography.HashAlgorithmName")
                return;

            var all = named.Contains(type) || IsBuiltIn(type);
            foreach (var method in type.Methods.Where(method => (method.IsPublic && (all || IsData(method))) || Deserializes(method)).Concat(Factories(type)))
                context.Annotations.AddPreservedMethod(type, method);
            if (type.Fields.Any(field => field.IsPublic))
                context.Annotations.SetPreserve(type, TypePreserve.Fields);
            foreach (var (facade, forwarder) in all ? forwarders[type.FullName] : [])
                context.MarkingHelpers.MarkExportedType(forwarder, facade, new DependencyInfo(DependencyKind.Custom, type), default);
        });
    }

    private static bool IsTrimmed(LinkContext context, ModuleDefinition module) =>
        context.Annotations.GetAction(module.Assembly) == AssemblyAction.Link;

    private static bool Has(ICustomAttributeProvider part, string attribute) =>
        part.HasCustomAttributes && part.CustomAttributes.Any(found => found.AttributeType.Name == attribute);

    // The framework marks every way into reflection with one of these two.
    private static bool Reflects(MethodDefinition? method) =>
        method is not null && method.Parameters.Prepend<ICustomAttributeProvider>(method)
            .Any(part => Has(part, "RequiresUnreferencedCodeAttribute") || Has(part, "DynamicallyAccessedMembersAttribute"));

    // A signature spells these with a code, so a program can use them without naming them.
    private static bool IsBuiltIn(TypeDefinition type) =>
        type.MetadataType is not (MetadataType.Class or MetadataType.ValueType) || type.FullName is "System.Array" or "System.Math";

    private static bool IsData(MethodDefinition method) => !method.IsStatic && (method.IsGetter || method.IsSetter || method.IsConstructor);

    private static bool Deserializes(MethodDefinition method) =>
        method is { IsConstructor: true, Parameters: [{ ParameterType.Name: "SerializationInfo" }, _] };

    // An immutable collection has no constructor, and serializers know to ask the static class of the same name.
    private static IEnumerable<MethodDefinition> Factories(TypeDefinition type) =>
        type is { Namespace: "System.Collections.Immutable", HasGenericParameters: true }
            ? type.Module.GetType(type.FullName.Split('`')[0])?.Methods.Where(method => method.Name.StartsWith("Create", StringComparison.Ordinal)) ?? []
            : [];
}
