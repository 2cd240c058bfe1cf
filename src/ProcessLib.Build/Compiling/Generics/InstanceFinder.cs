using Mono.Cecil;
using Mono.Cecil.Cil;
using ProcessLib.Build.Trimming;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>
/// Finds the instances of generic methods that a program can run. Mono's compiler misses those behind shared code, virtual calls and
/// reflection, and each would be interpreted. This follows every call with its exact types, and pairs virtual calls with the types that
/// are made.
/// </summary>
internal sealed class InstanceFinder(ClosedTypes types)
{
    // Generic code can make ever larger types of itself. The queue has the small ones first.
    private const int MaxTypeSize = 14;
    private const int MaxMethods = 1_000_000;

    // To pair a generic virtual method with a type is a guess. LINQ's Select makes a new type of each pair, and so on for nearly ever.
    private const int MaxGuessedMethods = 30_000;

    private const string ArrayHelper = "InternalArray__";

    // With the fewest guesses that lead to each.
    private readonly Dictionary<ClosedMethod, int> _reached = [];
    private readonly PriorityQueue<ClosedMethod, (int Guesses, int Size, int Order)> _waiting = new();
    private readonly HashSet<ClosedType> _made = [];
    private readonly HashSet<ClosedType> _initialized = [];
    private readonly Dictionary<ClosedType, (List<ClosedType> Types, List<Slot> Slots)> _dispatch = [];
    private readonly HashSet<ClosedMethod> _virtualCalls = [];
    private readonly Dictionary<ClosedMethod, Slot> _slots = [];
    private readonly Dictionary<MethodDefinition, List<Instruction>> _uses = [];
    private int _guesses;
    private int _queued;

    /// <summary>Gives the methods that can run, of every kind. In the framework that leaves out what only reflection could call.</summary>
    public List<ClosedMethod> Find(IEnumerable<ModuleDefinition> modules)
    {
        // The runtime and reflection make objects too, so any plain type may be met.
        foreach (var type in modules.SelectMany(module => module.GetTypes()).Where(type => !type.HasGenericParameters))
        {
            Make(types.Named(type));
            foreach (var method in type.Methods.Where(method => !method.HasGenericParameters && IsRoot(method)))
                Reach(new(types.Named(type), method, TypeList.Empty));
        }

        List<ClosedMethod> found = [];
        for (var guessed = 0; guessed < MaxGuessedMethods && _waiting.TryDequeue(out var method, out var place);)
        {
            if (_reached[method] != (_guesses = place.Guesses))
                continue;
            guessed += _guesses > 0 ? 1 : 0;
            found.Add(method);
            Scan(method);
        }

        return found;
    }

    /// <summary>False if there were too many methods to follow.</summary>
    public bool IsComplete => _waiting.Count == 0 && _reached.Count < MaxMethods;

    /// <summary>The <c>Invoke</c> of each such delegate that was found to be made.</summary>
    public IEnumerable<ClosedMethod> Delegates =>
        from type in _made
        where type.Definition?.BaseType?.Name == nameof(MulticastDelegate) && type.Arguments.Items.Any(argument => argument.IsValueType)
        from method in type.Definition!.Methods
        where method.Name == "Invoke"
        select new ClosedMethod(type, method, TypeList.Empty);

    /// <summary>Such a method is not followed. Mono adds those that it runs, and a component takes no branch for the other sizes.</summary>
    public static bool IsOfVectors(ClosedMethod method) => method.AllArguments.Append(method.Owner).Any(type => IsVector(type.Definition));

    /// <summary>
    /// Whether a method may be called in ways that cannot be followed: any outside the framework, or one for the runtime.
    /// </summary>
    public static bool IsRoot(MethodDefinition method) =>
        (method.Module.Assembly.Name.Name is var assembly && assembly != "ProcessLib.Framework"
            && (Libraries.IsOurs(assembly) || !Installation.HasAssembly(assembly)))
        || method.Name.StartsWith(ArrayHelper, StringComparison.Ordinal)
        || method is { DeclaringType.FullName: "System.String", Name: ['m', 'e', 'm', ..] or ['b', 'z', 'e', 'r', 'o', ..] }
        || method.Name.EndsWith("Finalize", StringComparison.Ordinal)
        || (method.HasCustomAttributes
            && method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "UnmanagedCallersOnlyAttribute"));

    private static bool IsVector(TypeDefinition? type) =>
        type is { Namespace: "System.Runtime.Intrinsics" } or { Namespace: "System.Numerics", Name: "Vector" or "Vector`1" };

    private void Reach(ClosedMethod? method, bool isGuess = false)
    {
        if (method is not { Definition.HasBody: true } || IsOfVectors(method))
            return;

        // The first are the compiler's own. The second come in thousands, and serve only expressions that are asked to be interpreted.
        if (method.AllArguments.Any()
            && method.Owner.Definition is { Name: "Unsafe" or "ExactInstance`1" } or { Namespace: "System.Linq.Expressions.Interpreter" })
            return;
        var size = method.Owner.Arguments.Size + method.Arguments.Size;
        var guesses = _guesses + (isGuess ? 1 : 0);
        if (size <= MaxTypeSize && _reached.Count < MaxMethods && guesses < _reached.GetValueOrDefault(method, int.MaxValue))
            _waiting.Enqueue(method, (_reached[method] = guesses, size, _queued++));
    }

    private void Scan(ClosedMethod method)
    {
        ClosedType? Close(TypeReference type) => types.Close(type, method.Owner.Arguments, method.Arguments);
        Initialize(method.Owner);
        if (!_uses.TryGetValue(method.Definition, out var uses))
            _uses[method.Definition] = uses = [.. method.Definition.Body.Instructions.Where(use => use.Operand is MemberReference)];
        foreach (var use in uses)
        {
            switch (use.OpCode.Code, use.Operand)
            {
                case (Code.Box or Code.Unbox or Code.Unbox_Any, TypeReference either)
                    when Close(either) is { Definition.Name: "Nullable`1" } nullable:
                    foreach (var helper in nullable.Definition.Methods.Where(one => one.Name is "Box" or "Unbox" or "UnboxExact"))
                        Reach(new(nullable, helper, TypeList.Empty));
                    break;
                case (Code.Box, TypeReference boxed) when Close(boxed) is { IsValueType: true } type:
                    Make(type);
                    break;
                case (Code.Ldsfld or Code.Ldsflda or Code.Stsfld, FieldReference field) when Close(field.DeclaringType) is { } owner:
                    Initialize(owner);
                    break;
                case (var code, MethodReference target) when types.Close(target, method.Owner.Arguments, method.Arguments) is { } callee:
                    Call(callee, code, use.Previous?.OpCode.Code == Code.Constrained ? Close((TypeReference)use.Previous.Operand) : null);
                    break;
            }
        }
    }

    private void Call(ClosedMethod callee, Code code, ClosedType? constraint)
    {
        if (constraint is not null && (constraint.IsValueType || callee.Definition.IsStatic))
            Reach(types.Implementation(constraint, callee));
        else if (code is Code.Callvirt or Code.Ldvirtftn && callee.Definition is { IsVirtual: true, IsFinal: false })
            CallVirtual(callee);
        else
            Reach(callee);

        if (code == Code.Newobj && !callee.Owner.IsValueType)
            Make(callee.Owner);
        else if (callee is { Definition: { Name: "CreateInstance", DeclaringType.Name: "Activator" }, Arguments.Items: [var created] })
            Construct(created);
    }

    private void CallVirtual(ClosedMethod call)
    {
        if (call.Owner.Size + call.Arguments.Size > MaxTypeSize || !_virtualCalls.Add(call))
            return;
        var general = call with { Owner = Variants(call.Owner) };
        var key = general with { Arguments = TypeList.Empty };
        if (!_slots.TryGetValue(key, out var slot))
        {
            var (receivers, slots) = Dispatch(call.Owner);
            slots.Add(_slots[key] = slot = new(general));
            receivers.ForEach(type => Fill(slot, type));
        }

        slot.Arguments.Add(call.Arguments);
        foreach (var target in slot.Targets)
            ReachTarget(target, call.Arguments);

        // An array has its generic interfaces from methods of Array.
        if (call.Owner is { Definition: { IsInterface: true, Namespace: "System.Collections.Generic" }, Arguments.Items: [_] })
        {
            var array = types.Core("System.Array")!;
            foreach (var helper in array.Definition!.Methods.Where(method => method.GenericParameters.Count == 1
                && method.Name.StartsWith(ArrayHelper, StringComparison.Ordinal)
                && method.Name.EndsWith("_" + call.Definition.Name, StringComparison.Ordinal)))
            {
                Reach(new(array, helper, call.Owner.Arguments));
            }
        }
    }

    // Classes are all one here, since an IEnumerable<string> can be called as an IEnumerable<object>.
    private ClosedType Variants(ClosedType type) => type.Definition!.GenericParameters.Any(parameter => !parameter.IsNonVariant)
        ? types.Named(type.Definition, types.Shapes(type.Arguments).Items)
        : type;

    private (List<ClosedType> Types, List<Slot> Slots) Dispatch(ClosedType type) =>
        Variants(type) is var key && _dispatch.TryGetValue(key, out var known) ? known : _dispatch[key] = ([], []);

    private void Fill(Slot slot, ClosedType receiver)
    {
        if (types.Implementation(receiver, slot.Sample) is not { } target || !slot.Targets.Add(target))
            return;
        foreach (var arguments in slot.Arguments)
            ReachTarget(target, arguments);
    }

    // In a type that is not generic, the pairs cannot multiply.
    private void ReachTarget(ClosedMethod target, TypeList arguments) =>
        Reach(target with { Arguments = arguments }, isGuess: arguments.Items.Length > 0 && target.Owner.Arguments.Items.Length > 0);

    private void Make(ClosedType type)
    {
        if (type.Size > MaxTypeSize || !_made.Add(type))
            return;
        foreach (var (receivers, slots) in types.Ancestors(type).Select(Dispatch))
        {
            receivers.Add(type);
            slots.ForEach(slot => Fill(slot, type));
        }
    }

    private void Construct(ClosedType? type)
    {
        if (type?.Definition is null)
            return;
        Make(type);
        foreach (var constructor in type.Definition.Methods.Where(method => method is { IsConstructor: true, HasParameters: false }))
            Reach(new(type, constructor, TypeList.Empty));
    }

    private void Initialize(ClosedType type)
    {
        if (!_initialized.Add(type))
            return;
        if (type.Definition!.Methods.FirstOrDefault(method => method.Name == ".cctor") is { } initializer)
            Reach(new(type, initializer, TypeList.Empty));
        if (type.Definition is not
            {
                Namespace: "System.Collections.Generic",
                Name: "EqualityComparer`1" or "Comparer`1" or "ArraySortHelper`1" or "ArraySortHelper`2"
            })
            return;

        // These choose their default by reflection: as GenericComparer<T> if T compares itself, and so on.
        var (first, name, own) =
            (type.Arguments.Items[0], type.Definition.Name, type.Definition.Name[0] == 'E' ? "IEquatable`1" : "IComparable`1");
        var (kind, arguments) = first switch
        {
            _ when types.Ancestors(first).Exists(face => face.Definition!.Name == own && face.Arguments.Items[0] == first) =>
                ("Generic", type.Arguments),
            { Definition.Name: "Nullable`1" } => ("Nullable", first.Arguments),
            { Definition.IsEnum: true } => ("Enum", type.Arguments),
            _ => ("Object", type.Arguments),
        };
        Construct(types.Core($"System.Collections.Generic.{kind}{name}", arguments.Items));
    }

    /// <summary>A virtual method: what it can run, and the type arguments that it is called with. Most types share their targets.</summary>
    private sealed record Slot(ClosedMethod Sample)
    {
        public HashSet<ClosedMethod> Targets { get; } = [];

        public HashSet<TypeList> Arguments { get; } = [];
    }
}
