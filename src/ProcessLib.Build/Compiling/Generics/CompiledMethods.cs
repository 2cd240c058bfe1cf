using Mono.Cecil;
using Mono.Cecil.Cil;
using ProcessLib.Build.Compiling.Ir;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>Knows at build time what the runtime would look up when a method first runs: which function is which method.</summary>
internal sealed class CompiledMethods(TrimmedProgram program)
{
    private readonly Dictionary<IrModule, List<(string Slot, ClosedMethod Method)>> _calls = [];
    private readonly Dictionary<MethodDefinition, IrFunction> _definitions = [];

    // The runtime takes the first: that among the instances of all assemblies.
    private readonly Dictionary<ClosedMethod, List<IrFunction>> _instances = [];

    /// <summary>Also tells each function what the assemblies say of its method. Add the module of instances first.</summary>
    public void Add(IrModule module)
    {
        // An assembly's own methods come first, in its order.
        foreach (var method in program.Modules[module.Assembly].GetTypes().SelectMany(type => type.Methods))
        {
            if (Describe(module, (int)method.MetadataToken.RID - 1, method) is { } function)
                _definitions[method] = function;
        }

        var tables = new MethodTables(program, module.Data);
        foreach (var (index, method) in tables.Instances())
        {
            if (method is not null && Describe(module, index, method.Definition) is { } function)
                (_instances.TryGetValue(method, out var known) ? known : _instances[method] = []).Add(function);
        }

        _calls[module] =
            [.. tables.Callees().Where(call => call.Method is not null).Select(call => (module.Data.Slots[call.Index], call.Method!))];
    }

    /// <summary>Whether it has no code, or only shared code where the compiler would make an exact instance if it knew of one.</summary>
    public bool Lacks(ClosedMethod method) => method.AllArguments.Any(type => type.IsValueType) && !_instances.ContainsKey(method)
        && (Candidates(method) is []
            || method.Definition.Body.Instructions.Any(one => one.OpCode.Code == Code.Constrained && one.Next.OpCode.Code == Code.Call));

    /// <summary>Fills in each module's <see cref="IrModule.Callees"/>.</summary>
    public void ResolveCalls()
    {
        foreach (var (module, calls) in _calls)
        {
            // The others are called through a wrapper.
            foreach (var (slot, method) in calls.Where(call => call.Method.Definition is { HasBody: true, IsSynchronized: false }))
            {
                // Copies of shared code read their types from a table, and only the one that the runtime takes is sure to fit it.
                var found = Findable(method).ToList();
                if (found is [var callee, ..] && (found.Count == 1 || !callee.Parameters.EndsWith("%rgctx)", StringComparison.Ordinal)))
                    module.Callees[slot] = callee;
            }
        }
    }

    /// <summary>
    /// Mono compiles every method of each type that it meets, and many never run. This drops those that neither <paramref name="reached"/>
    /// nor any kept code names. Should reflection call one, it is interpreted.
    /// </summary>
    public void DropUnused(List<ClosedMethod> reached, bool keepsVectors)
    {
        // A generic method's own code is what all classes share, and reflection can give it any.
        var used = reached.Select(method => method.Definition).ToHashSet();
        bool IsUsed(MethodDefinition method) => used.Contains(method) || InstanceFinder.IsRoot(method);
        var roots = _instances.Keys.Where(method => keepsVectors && InstanceFinder.IsOfVectors(method));
        var spare = _instances.Values.SelectMany(copies => copies)
            .Concat(_definitions.Where(pair => !IsUsed(pair.Key)).Select(pair => pair.Value))
            .Concat(RepeatedWrappers())
            .Except(roots.Concat(reached).SelectMany(Findable))
            .ToHashSet();
        var slots = _calls.ToDictionary(pair => pair.Key, pair => pair.Value.ToDictionary());
        var kept =
            _calls.Keys.SelectMany(module => module.Functions.Values).Where(function => function.IsMethod && !spare.Contains(function));
        for (var waiting = new Stack<IrFunction>(kept); waiting.TryPop(out var user);)
        {
            foreach (var name in user.GlobalNames())
            {
                var named = user.Module.Functions.TryGetValue(name, out var direct) ? [direct]
                    : slots[user.Module].TryGetValue(name, out var callee)
                        ? Findable(callee).Append(_definitions.GetValueOrDefault(callee.Definition)!)
                    : [];
                foreach (var function in named.Where(spare.Remove))
                    waiting.Push(function);
            }
        }

        foreach (var function in spare)
        {
            function.IsDropped = true;

            // The way in for a boxed struct.
            if (function.Module.Functions.TryGetValue("@ut_" + function.Name[1..], out var unboxing))
                unboxing.IsDropped = true;
        }
    }

    private IrFunction? Describe(IrModule module, int index, MethodDefinition method)
    {
        if (!module.Functions.TryGetValue(module.Data.Methods.ElementAtOrDefault(index) ?? "", out var function))
            return null;
        function.Title = $"{method.DeclaringType.FullName.Replace('/', '.')}.{method.Name}";
        function.DeclaredIn = method.Module.Assembly.Name.Name;
        function.MayBeInlined = !method.NoInlining;
        function.RunsInitializer &= !method.DeclaringType.IsBeforeFieldInit;
        function.RefStructParameters =
        [
            .. method.HasThis && IsRefStruct(method.DeclaringType) ? ["%this"] : Array.Empty<string>(),
            .. from parameter in method.Parameters
               where parameter.ParameterType is ByReferenceType reference && IsRefStruct(reference.ElementType)
               select $"%arg_{(string.IsNullOrEmpty(parameter.Name) ? parameter.Index : parameter.Name)}",
        ];
        return function;
    }

    private bool IsRefStruct(TypeReference type) => type.IsValueType && program.Types.Resolve(type.GetElementType()) is { } definition
        && definition.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "IsByRefLikeAttribute");

    // Those that lead to and from the interpreter are named for their signatures, and both modules of instances have many.
    private IEnumerable<IrFunction> RepeatedWrappers()
    {
        var first = _calls.Keys.First().Functions;
        return _calls.Keys.Single(module => module.Assembly == MonoCompiler.Missed).Functions.Values.Where(function =>
            function.Name.StartsWith("@aot_missed_aot_wrapper_gsharedvt_", StringComparison.Ordinal)
            && first.ContainsKey(function.Name.Replace("@aot_missed_", "@aot_instances_")));
    }

    // The runtime takes an exact instance before a shared one.
    private List<IrFunction> Candidates(ClosedMethod method) =>
        _instances.GetValueOrDefault(method) ?? (program.Types.Shared(method) is { } shared ? _instances.GetValueOrDefault(shared) : null)
            ?? [];

    // Among the other modules, its order is its own.
    private IEnumerable<IrFunction> Findable(ClosedMethod method)
    {
        if (!method.AllArguments.Any(type => type.IsValueType) && _definitions.GetValueOrDefault(method.Definition) is var own
            && (!method.AllArguments.Any() || own?.Name.Contains("_GSHAREDVT", StringComparison.Ordinal) == false))
        {
            return own is null ? [] : [own];
        }

        return Candidates(method) is var all && all is [{ Module.Assembly: MonoCompiler.Instances } first, ..] ? [first] : all;
    }
}
