using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace BaseLibrary;

public static class EmitCases
{
    public interface ICalculator
    {
        int Add(int left, int right);
    }

    public static string Dynamic_code_is_supported() => Show(RuntimeFeature.IsDynamicCodeSupported);

    public static string Dynamic_method_hot()
    {
        var multiply = Binary(OpCodes.Mul).CreateDelegate<Func<int, int, int>>();
        return Hot(() => multiply(6, 7));
    }

    public static string Dynamic_method_by_invoke()
    {
        var method = Binary(OpCodes.Sub);
        return Hot(() => method.Invoke(null, [6, 7]));
    }

    public static string Dynamic_method_throws()
    {
        var divide = Binary(OpCodes.Div).CreateDelegate<Func<int, int, int>>();
        return Hot(() => (Throws<DivideByZeroException>(() => divide(1, 0)), Throws<OverflowException>(() => divide(int.MinValue, -1))));
    }

    public static string Dynamic_method_reads_a_private_field()
    {
        var method = new DynamicMethod("Read", typeof(string), [typeof(Order)], typeof(Order), skipVisibility: true);
        var il = method.GetILGenerator();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldfld, typeof(Order).GetField("<Customer>k__BackingField", BindingFlags.NonPublic | BindingFlags.Instance)!);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Func<string>>(Order.Sample())();
    }

    public static string Invalid_code_is_an_exception()
    {
        var method = new DynamicMethod("Invalid", typeof(int), []);
        method.GetILGenerator().Emit(OpCodes.Ret);
        return Show(Throws<InvalidProgramException>(() => method.CreateDelegate<Func<int>>()()));
    }

    public static string Dynamic_methods_are_collected()
    {
        var sum = 0;
        for (var i = 0; i < 300; i++)
        {
            sum += Binary(OpCodes.Add).CreateDelegate<Func<int, int, int>>()(i, 1);
            if (i % 100 == 0)
                GC.Collect();
        }

        return Show(sum);
    }

    public static string Type_builder_implements_an_interface()
    {
        var calculator = BuildCalculator(OpCodes.Add_Ovf);
        return Hot(() => (calculator.Add(2, 3), Throws<OverflowException>(() => calculator.Add(int.MaxValue, 1))));
    }

    [Differs("TypeLoadException when it is used")]
    public static string Type_builder_with_a_missing_method()
    {
        var (builder, moment) = (Module().DefineType("Empty", TypeAttributes.Public, null, [typeof(ICalculator)]), "when it is made");
        var error = Throws<Exception>(() =>
        {
            var type = builder.CreateType();
            moment = "when it is used";
            Activator.CreateInstance(type);
        });
        return $"{Show(error.GetBaseException())} {moment}";
    }

    public static string Dynamic_method_without_an_end()
    {
        var method = new DynamicMethod("Endless", typeof(int), []);
        method.GetILGenerator().Emit(OpCodes.Nop);
        return Show(Throws<InvalidProgramException>(() => method.CreateDelegate<Func<int>>()()));
    }

    public static string Type_builder_with_generics_and_attributes()
    {
        var builder = Module().DefineType("Box", TypeAttributes.Public);
        builder.DefineField("Value", builder.DefineGenericParameters("T")[0], FieldAttributes.Public);
        builder.SetCustomAttribute(new(typeof(ObsoleteAttribute).GetConstructor([typeof(string)])!, ["old"]));
        var type = builder.CreateType().MakeGenericType(typeof(Guid));
        var value = type.GetField("Value")!.GetValue(Activator.CreateInstance(type));
        return Show(type, value, type.GetCustomAttribute<ObsoleteAttribute>()!.Message);
    }

    public static string Enum_builder()
    {
        var builder = Module().DefineEnum("Colour", TypeAttributes.Public, typeof(short));
        builder.DefineLiteral("Red", (short)4);
        return Show(Enum.ToObject(builder.CreateType(), 4));
    }

    public static string Dispatch_proxy_hot()
    {
        var proxy = DispatchProxy.Create<ICalculator, Adder>();
        return Hot(() => proxy.Add(20, 22));
    }

    public static string Dispatch_proxy_throws()
    {
        var proxy = DispatchProxy.Create<ICalculator, Adder>();
        return Hot(() => Throws<OverflowException>(() => proxy.Add(int.MaxValue, 1)));
    }

    private static DynamicMethod Binary(OpCode operation)
    {
        var method = new DynamicMethod("Binary", typeof(int), [typeof(int), typeof(int)]);
        EmitAll(method.GetILGenerator(), OpCodes.Ldarg_0, OpCodes.Ldarg_1, operation, OpCodes.Ret);
        return method;
    }

    private static ICalculator BuildCalculator(OpCode operation)
    {
        var type = Module().DefineType("Calculator", TypeAttributes.Public, null, [typeof(ICalculator)]);
        var method = type.DefineMethod("Add", MethodAttributes.Public | MethodAttributes.Virtual, typeof(int), [typeof(int), typeof(int)]);
        EmitAll(method.GetILGenerator(), OpCodes.Ldarg_1, OpCodes.Ldarg_2, operation, OpCodes.Ret);
        return (ICalculator)Activator.CreateInstance(type.CreateType())!;
    }

    private static void EmitAll(ILGenerator il, params OpCode[] codes) => Array.ForEach(codes, il.Emit);

    private static ModuleBuilder Module() =>
        AssemblyBuilder.DefineDynamicAssembly(new("Emitted"), AssemblyBuilderAccess.RunAndCollect).DefineDynamicModule("Emitted");

    public class Adder : DispatchProxy
    {
        protected override object Invoke(MethodInfo? targetMethod, object?[]? args) => checked((int)args![0]! + (int)args[1]!);
    }
}
