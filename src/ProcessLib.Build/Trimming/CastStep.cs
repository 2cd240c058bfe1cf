using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Linker;
using Mono.Linker.Steps;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// A step of the trimmer for a program that will be compiled. Mono's compiler folds a cast of a floating-point constant that does not fit
/// to no value at all, before the build can make it saturate. A call of <c>Math.Truncate</c> changes no cast, and hides the constant.
/// </summary>
internal sealed class CastStep : IStep
{
    public void Process(LinkContext context)
    {
        var truncate = Steps.Module(context, "System.Private.CoreLib")!.GetType("System.Math").Methods
            .Single(method => method is { Name: "Truncate", ReturnType.Name: "Double" });
        foreach (var body in Steps.KeptBodies(context).Where(body => body.Instructions.Any(one => IsCast(body, one))))
        {
            foreach (var cast in body.Instructions.Where(one => IsCast(body, one)).ToList())
            {
                // Jumps to the cast must lead to the call.
                body.GetILProcessor().InsertAfter(cast, Instruction.Create(cast.OpCode));
                (cast.OpCode, cast.Operand) = (OpCodes.Call, body.Method.Module.ImportReference(truncate));
            }

            Steps.LengthenJumps(body);
            Steps.Changed(context, body);
        }
    }

    private static bool IsCast(MethodBody body, Instruction instruction) =>
        instruction.OpCode.Code is Code.Conv_I1 or Code.Conv_I2 or Code.Conv_I4 or Code.Conv_I8 or Code.Conv_I or Code.Conv_U1
            or Code.Conv_U2
        && GivesFloat(body, instruction.Previous);

    // A field or an element cannot be a constant.
    private static bool GivesFloat(MethodBody body, Instruction? instruction) => instruction?.OpCode.Code switch
    {
        Code.Ldc_R4 or Code.Ldc_R8 or Code.Conv_R4 or Code.Conv_R8 or Code.Conv_R_Un => true,
        Code.Add or Code.Sub or Code.Mul or Code.Div or Code.Rem or Code.Neg or Code.Dup or Code.Nop =>
            GivesFloat(body, instruction.Previous),
        >= Code.Ldloc_0 and <= Code.Ldloc_3 => IsFloat(body.Variables[instruction.OpCode.Code - Code.Ldloc_0].VariableType),
        Code.Ldloc or Code.Ldloc_S => IsFloat(((VariableDefinition)instruction.Operand).VariableType),
        >= Code.Ldarg_0 and <= Code.Ldarg_3 =>
            IsFloat(body.Method.Parameters.ElementAtOrDefault(
                instruction.OpCode.Code - Code.Ldarg_0 - (body.Method.HasThis ? 1 : 0))?.ParameterType),
        Code.Ldarg or Code.Ldarg_S =>
            instruction.Operand != body.ThisParameter && IsFloat(((ParameterDefinition)instruction.Operand).ParameterType),
        Code.Call or Code.Callvirt => IsFloat(((MethodReference)instruction.Operand).ReturnType),
        _ => instruction?.OpCode.Name.StartsWith("st", StringComparison.Ordinal) == true
            && instruction is { OpCode.StackBehaviourPop: StackBehaviour.Pop1, Previous.OpCode.Code: Code.Dup }
            && GivesFloat(body, instruction.Previous),
    };

    private static bool IsFloat(TypeReference? type) => type?.MetadataType is MetadataType.Single or MetadataType.Double;
}
