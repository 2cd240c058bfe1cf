namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A core function, table, memory or global of a component, described by where it comes from.</summary>
internal abstract record CoreItem;

/// <summary>An export of an instantiated module.</summary>
internal sealed record CoreExport(Instantiation Instance, string Name) : CoreItem;

/// <summary>An imported function, made callable from core code.</summary>
internal sealed record LoweredFunction(ImportedFunction Function, CanonOptions Options) : CoreItem;

/// <summary>The function that drops a handle to an imported resource.</summary>
internal sealed record ResourceDrop(string? Resource) : CoreItem;

internal sealed record CanonOptions(CoreItem? Memory, CoreItem? Realloc);

/// <summary>A component-level function.</summary>
internal abstract record WitFunction(WitType Type);

internal sealed record ImportedFunction(string Interface, string Name, WitType Type) : WitFunction(Type);

internal sealed record LiftedFunction(CoreItem Core, CanonOptions Options, WitType Type) : WitFunction(Type);

internal abstract class CoreInstance
{
    public abstract CoreItem Export(string name);
}

/// <summary>A module, and the instances that its imports are taken from.</summary>
internal sealed class Instantiation(CoreModule module, Dictionary<string, CoreInstance> arguments) : CoreInstance
{
    public CoreModule Module => module;

    public override CoreItem Export(string name) => new CoreExport(this, name);

    public CoreItem Import(string from, string name) =>
        arguments.TryGetValue(from, out var instance)
            ? instance.Export(name)
            : throw new UnfitException($"nothing supplies the core import `{from}`");
}

/// <summary>An instance that only gives names to other items.</summary>
internal sealed class Bundle(Dictionary<string, CoreItem> items) : CoreInstance
{
    public override CoreItem Export(string name) =>
        items.TryGetValue(name, out var item) ? item : throw new UnfitException($"nothing supplies the core import `{name}`");
}
