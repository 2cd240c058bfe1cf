using System.Reflection;
using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Framework;

/// <summary>Small things that Mono does otherwise than the desktop's runtime.</summary>
internal static class Corrections
{
    // Mono's own passes a copy of the arguments to some targets, and so loses what they write to a ref.
    [Replaces("System.Delegate", "DynamicInvokeImpl")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A delegate always keeps its Invoke.")]
    public static object? Invoke(Delegate target, object?[]? arguments) => target.GetType().GetMethod("Invoke")!.Invoke(target, arguments);

    // It would go ahead, and report a failed cast as the getter's own exception.
    [Precedes("System.Reflection.RuntimePropertyInfo", "GetValue")]
    public static void CheckTarget(object property, object? target, object?[]? index)
    {
        var info = (PropertyInfo)property;
        if (!info.DeclaringType!.IsInstanceOfType(target) && info.GetMethod is { IsStatic: false })
            info.GetValue(target, BindingFlags.Default, null, index, null);
    }
}
