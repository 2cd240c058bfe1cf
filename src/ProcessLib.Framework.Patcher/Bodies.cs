using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace ProcessLib.Framework.Patcher;

/// <summary>The ways to put a call into a method's IL.</summary>
internal static class Bodies
{
    public static void CallOnly(MethodDefinition target, MethodReference patch)
    {
        // Setting PInvokeInfo, even to null, marks the method as an import.
        if (target.IsPInvokeImpl)
            target.PInvokeInfo = null;
        (target.IsPInvokeImpl, target.IsPreserveSig, target.IsInternalCall) = (false, false, false);
        target.Body = new MethodBody(target);
        var code = Call(target, patch);
        if (patch.Name == ".ctor" && !target.IsConstructor)
            code[^1].OpCode = OpCodes.Newobj;

        // A patch cannot call the base class's constructor for itself.
        if (target is { IsConstructor: true, IsStatic: false, DeclaringType.IsValueType: false } && !patch.HasThis)
        {
            var constructor = target.Module.ImportReference(DefaultConstructor(target.DeclaringType.BaseType.Resolve()));
            code.InsertRange(0, [Instruction.Create(OpCodes.Ldarg_0), Instruction.Create(OpCodes.Call, constructor)]);
        }

        foreach (var instruction in code.Append(Instruction.Create(OpCodes.Ret)))
            target.Body.Instructions.Add(instruction);
        target.Body.OptimizeMacros();
    }

    /// <summary>The browser's build drops the constructors of a class that nothing derives from, so this may have to add one.</summary>
    public static MethodDefinition DefaultConstructor(TypeDefinition type)
    {
        if (type.GetConstructors().FirstOrDefault(one => one is { IsStatic: false, HasParameters: false }) is { } existing)
            return existing;
        const MethodAttributes Special = MethodAttributes.HideBySig | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName;
        var constructor = new MethodDefinition(".ctor", MethodAttributes.Family | Special, type.Module.TypeSystem.Void);
        type.Methods.Add(constructor);
        CallOnly(constructor, new MethodReference(constructor.Name, constructor.ReturnType, type.BaseType) { HasThis = true });
        return constructor;
    }

    public static void CallFirst(MethodDefinition target, MethodReference patch)
    {
        foreach (var (index, instruction) in Call(target, patch).Index())
            target.Body.Instructions.Insert(index, instruction);
    }

    public static void CallLast(MethodDefinition target, MethodReference patch) =>
        InsertBefore(target, instruction => instruction.OpCode == OpCodes.Ret, _ => Call(target, patch));

    /// <summary>Puts the whole body in a <c>try</c>, whose handler throws what the patch makes of the exception.</summary>
    public static void CallOnException(MethodDefinition target, MethodReference patch)
    {
        var (body, handler, end) = (target.Body, Instruction.Create(OpCodes.Call, patch), Instruction.Create(OpCodes.Ret));
        foreach (var exit in body.Instructions.Where(instruction => instruction.OpCode == OpCodes.Ret))
            (exit.OpCode, exit.Operand) = (OpCodes.Leave, end);
        body.SimplifyMacros();
        foreach (var instruction in (Instruction[])[handler, Instruction.Create(OpCodes.Throw), end])
            body.Instructions.Add(instruction);
        body.ExceptionHandlers.Add(new ExceptionHandler(ExceptionHandlerType.Catch)
        {
            CatchType = patch.Parameters[0].ParameterType,
            TryStart = body.Instructions[0],
            TryEnd = handler,
            HandlerStart = handler,
            HandlerEnd = end,
        });
        body.OptimizeMacros();
    }

    /// <summary>Puts code before each chosen instruction, so that a jump to that instruction runs the code too.</summary>
    public static void InsertBefore(
        MethodDefinition target, Func<Instruction, bool> chosen, Func<Instruction, IEnumerable<Instruction>> code)
    {
        // A short jump may no longer reach.
        target.Body.SimplifyMacros();
        var instructions = target.Body.Instructions;
        foreach (var place in instructions.Where(chosen).ToList())
        {
            List<Instruction> all = [.. code(place), Instruction.Create(OpCodes.Nop)];
            (all[^1].OpCode, all[^1].Operand) = (place.OpCode, place.Operand);
            (place.OpCode, place.Operand) = (all[0].OpCode, all[0].Operand);
            var at = instructions.IndexOf(place);
            foreach (var instruction in all.Skip(1))
                instructions.Insert(++at, instruction);
        }

        target.Body.OptimizeMacros();
    }

    /// <summary>
    /// A reference to a method. Its types are named where they are defined, not through the facades that it was compiled against,
    /// which the core library could otherwise reach only by a circle.
    /// </summary>
    public static MethodReference Import(ModuleDefinition module, MethodDefinition method)
    {
        var reference = new MethodReference(method.Name, Import(module, method.ReturnType), Import(module, method.DeclaringType))
        {
            HasThis = method.HasThis,
        };
        foreach (var parameter in method.Parameters)
            reference.Parameters.Add(new ParameterDefinition(Import(module, parameter.ParameterType)));
        return reference;
    }

    public static TypeReference Import(ModuleDefinition module, TypeReference type) => type switch
    {
        PointerType pointer => Import(module, pointer.ElementType).MakePointerType(),
        ByReferenceType reference => Import(module, reference.ElementType).MakeByReferenceType(),
        ArrayType array => Import(module, array.ElementType).MakeArrayType(),
        GenericInstanceType generic =>
            Import(module, generic.ElementType).MakeGenericInstanceType([.. generic.GenericArguments.Select(one => Import(module, one))]),
        { MetadataType: MetadataType.Class or MetadataType.ValueType } => module.ImportReference(type.Resolve()),

        // The rest are primitives, which a signature spells with a code and no name.
        _ => type,
    };

    private static List<Instruction> Call(MethodDefinition target, MethodReference patch) =>
    [
        .. target.HasThis ? [Instruction.Create(OpCodes.Ldarg_0)] : (Instruction[])[],
        .. target.Parameters.Select(parameter => Instruction.Create(OpCodes.Ldarg, parameter)),
        Instruction.Create(OpCodes.Call, patch),
    ];
}
