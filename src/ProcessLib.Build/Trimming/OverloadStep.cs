using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step that keeps virtual methods which differ only in their number of type parameters, as Autofac's <c>As&lt;A, B&gt;()</c> does.
/// The trimmer takes one for another and removes it, after which the type does not load.
/// </summary>
internal sealed class OverloadStep : IMarkHandler
{
    public void Initialize(LinkContext context, MarkContext markContext) => markContext.RegisterMarkTypeAction(type =>
    {
        var twins = type.Methods
            .Where(method => method is { IsVirtual: true, HasGenericParameters: true, HasParameters: false })
            .GroupBy(method => method.Name)
            .Where(group => group.Count() > 1);
        foreach (var method in twins.SelectMany(group => group))
            context.Annotations.AddPreservedMethod(type, method);
    });
}
