using Mono.Cecil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for programs that use reflection, which can look at the framework's types as well as their own. A type that
/// the program names keeps all that is public, for <c>dynamic</c> and templates. Any other that is kept has all its public properties and
/// fields, so that a serializer or a logger that meets one sees what it would on the desktop.
/// </summary>
internal sealed class ReflectionRoots : IMarkHandler
{
    public void Initialize(LinkContext context, MarkContext markContext)
    {
        context.TryGetCustomData("libraries", out var names);
        var modules = names!.Split('/').Select(name => context.Resolve(new AssemblyNameReference(name, null))?.MainModule).OfType<ModuleDefinition>().ToList();

        // A trimmable library says what it needs, and passes on what it cannot know to its callers.
        var whole = modules.FindAll(module => context.Annotations.GetAction(module.Assembly) == AssemblyAction.Copy);
        if (!whole.SelectMany(module => module.GetMemberReferences()).OfType<MethodReference>().Any(method => Reflects(context.TryResolve(method))))
            return;

        var named = whole.SelectMany(module => module.GetTypeReferences()).Select(type => context.TryResolve(type)).ToHashSet();
        markContext.RegisterMarkTypeAction(type =>
        {
            if (type is not ({ IsPublic: true } or { IsNestedPublic: true }) || context.Annotations.GetAction(type.Module.Assembly) != AssemblyAction.Link)
                return;
            var all = named.Contains(type) || IsBuiltIn(type);
            foreach (var method in type.Methods.Where(method => method.IsPublic && (all || IsData(method))))
                context.Annotations.AddPreservedMethod(type, method);
            context.Annotations.SetPreserve(type, TypePreserve.Fields);
        });
    }

    // The framework marks every way into reflection with one of these two.
    private static bool Reflects(MethodDefinition? method) =>
        method is not null && method.Parameters.Prepend<ICustomAttributeProvider>(method)
            .SelectMany(part => part.CustomAttributes)
            .Any(attribute => attribute.AttributeType.Name is "RequiresUnreferencedCodeAttribute" or "DynamicallyAccessedMembersAttribute");

    // A signature spells these with a code, so a program can use them without naming them.
    private static bool IsBuiltIn(TypeDefinition type) =>
        type.MetadataType is not (MetadataType.Class or MetadataType.ValueType) || type.FullName is "System.Array" or "System.Math";

    private static bool IsData(MethodDefinition method) =>
        !method.IsStatic && (method.IsGetter || method.IsSetter || method is { IsConstructor: true, HasParameters: false });
}
