using System.ComponentModel;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;

namespace BaseLibrary;

public static class ReflectionCases
{
    private const BindingFlags Hidden = BindingFlags.NonPublic | BindingFlags.Instance;

    [Gives("2")]
    public static string Generic_new_twice() => Show(new[] { Make<Order>(), Make<Order>() }.Distinct().Count());

    public static string Generic_new_hot() => Hot(() => (Make<Order>().Id, Make<Point>(), Make<List<int>>().Count));

    public static string Generic_new_throws() => Hot(() => Throws<TargetInvocationException>(() => Make<Broken>()).InnerException!.Message);

    [Gives("Zoë")]
    public static string Get_value_in_a_loop() => Hot(() => typeof(Order).GetProperty("Customer")!.GetValue(Order.Sample()));

    [Gives("[Name=Ada, Age=36]")]
    public static string Properties_that_no_code_names()
    {
        object value = new Person();
        return Show(value.GetType().GetProperties().Select(property => $"{property.Name}={property.GetValue(value)}"));
    }

    public static string Set_value_hot() => Hot(() =>
    {
        var order = new Order();
        typeof(Order).GetProperty("Total")!.SetValue(order, 2.5m);
        typeof(Order).GetProperty("State")!.SetValue(order, 2);
        return order;
    });

    public static string Private_members_hot() => Hot(() =>
    {
        var person = new Person();
        typeof(Person).GetField("_secret", Hidden)!.SetValue(person, 41L);
        return typeof(Person).GetMethod("Reveal", Hidden)!.Invoke(person, null);
    });

    public static string Invoke_with_many_kinds_of_argument() => Hot(() =>
        Method(nameof(Mix)).Invoke(null, [(byte)1, 2L, 3.5f, 4.25, 5m, new Point(6, 7), null, "s", DayOfWeek.Friday]));

    public static string Invoke_with_ref_and_out() => Hot(() =>
    {
        object?[] arguments = [4, null];
        Method(nameof(Double)).Invoke(null, arguments);
        return arguments;
    });

    public static string Invoke_with_a_default_argument() => Hot(() => Method(nameof(Greet)).Invoke(null, [Type.Missing]));

    public static string Invoke_throws_wrapped() =>
        Hot(() => Throws<TargetInvocationException>(() => Method(nameof(Fail)).Invoke(null, null)).InnerException!.Message);

    public static string Invoke_throws_unwrapped() =>
        Hot(() => Throws<FormatException>(() => Method(nameof(Fail)).Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null)));

    public static string Invoke_with_wrong_arguments() => Show(
        Throws<TargetParameterCountException>(() => Method(nameof(Greet)).Invoke(null, [1, 2])).Message,
        Throws<ArgumentException>(() => Method(nameof(Greet)).Invoke(null, [1])).Message);

    public static string Get_value_of_a_wrong_target() =>
        Show(Throws<TargetException>(() => typeof(Order).GetProperty("Id")!.GetValue("")));

    public static string Method_and_constructor_invokers()
    {
        var method = MethodInvoker.Create(Method(nameof(Greet)));
        var constructor = ConstructorInvoker.Create(typeof(Point).GetConstructor([typeof(int), typeof(int)])!);
        return Hot(() => (method.Invoke(null, "you"), constructor.Invoke(1, 2)));
    }

    public static string Activator_hot() => Hot(() => (
        Activator.CreateInstance(typeof(Point), 1, 2),
        Activator.CreateInstance(typeof(Person), nonPublic: true)!.GetType().Name,
        Activator.CreateInstance(typeof(int?))));

    public static string Activator_without_a_constructor() => Show(
        Throws<MissingMethodException>(() => Activator.CreateInstance(typeof(Order), 1)),
        Throws<MissingMethodException>(() => Activator.CreateInstance(typeof(Stream))));

    public static string Generic_types_and_methods() => Hot(() => (
        Method(nameof(Make)).MakeGenericMethod(typeof(Point)).Invoke(null, null),
        Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(typeof(Point), typeof(decimal)))!.GetType().ToString()));

    public static string Broken_generic_constraint() =>
        Show(Throws<ArgumentException>(() => typeof(Nullable<>).MakeGenericType(typeof(string))));

    public static string Delegates_and_dynamic_invoke()
    {
        var getter = typeof(Order).GetProperty("Id")!.GetMethod!.CreateDelegate<Func<Order, int>>();
        Delegate fail = Fail;
        return Hot(() => (getter.DynamicInvoke(Order.Sample()), Throws<TargetInvocationException>(() => fail.DynamicInvoke())));
    }

    public static string Dynamic_invoke_with_ref_and_out()
    {
        object?[] arguments = [4, null];
        ((Delegate)Double).DynamicInvoke(arguments);
        return Show(arguments);
    }

    public static string Attributes() => Show(
        typeof(Person).GetCustomAttribute<DescriptionAttribute>()!.Description,
        typeof(Person).GetProperty("Age")!.GetCustomAttribute<DefaultValueAttribute>()!.Value,
        new DefaultValueAttribute(typeof(TimeSpan), "01:02:03").Value,
        typeof(Person).GetProperty("Age")!.CustomAttributes);

    public static string Nullability_of_members() =>
        Show(Method(nameof(Mix)).GetParameters().Select(parameter => new NullabilityInfoContext().Create(parameter).ReadState));

    public static string Parameter_names() => Show(
        Method(nameof(Mix)).GetParameters().Select(parameter => parameter.Name),
        typeof(KeyValuePair<int, int>).GetConstructors().Single().GetParameters().Select(parameter => parameter.Name));

    public static string Anonymous_types() =>
        Show(new { A = 1, B = "b" }.GetType().GetConstructors().Single().Invoke([2, "c"]));

    public static string Events()
    {
        var (person, seen) = (new Person(), 0);
        typeof(Person).GetEvent("Changed")!.AddEventHandler(person, new Action(() => seen++));
        person.Change();
        return Show(seen);
    }

    public static string Interface_map() => Show(typeof(Point).GetInterfaceMap(typeof(IEquatable<Point>)).TargetMethods.Single());

    public static string Enums() => Show(
        Enum.GetNames<DayOfWeek>(), Enum.Parse<FileAccess>("read, write", true), (AttributeTargets)5, Enum.GetValues(typeof(OrderState)));

    public static string Arrays_with_bounds()
    {
        var array = Array.CreateInstance(typeof(int), [2, 2], [1, 5]);
        array.SetValue(9, 2, 6);
        return Show(array.GetType(), array, Throws<ArrayTypeMismatchException>(() => ((object[])new string[1])[0] = 1));
    }

    public static string Scan_of_the_own_assembly() =>
        Show(typeof(Person).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Person))).Select(type => type.Name));

    public static string Own_assembly() => Show(typeof(Person).Assembly.FullName, MethodBase.GetCurrentMethod()!.Name);

    public static string Uninitialized_object() => Show(((Person)RuntimeHelpers.GetUninitializedObject(typeof(Person))).Name);

    public static string Unsafe_accessor() => Hot(() => Secret(new Person()) += 3);

    public static string Invoke_member_by_name() =>
        Show(typeof(Person).InvokeMember("Name", BindingFlags.GetProperty, null, new Person(), null));

    public static string Framework_type_by_name() =>
        Show(Names("System.Version", "System.Uri, System.Private.Uri", "System.Net.Cookie, System.Net.Primitives").Select(Type.GetType));

    public static string Framework_type_by_its_facade() =>
        Show(Names("System.Guid, mscorlib", "System.Uri, System.Runtime", "System.Uri, netstandard").Select(Type.GetType));

    public static string Framework_properties_of_a_date() => PropertyNames(new DateTime(2024, 1, 2));

    public static string Framework_properties_of_a_version() => PropertyNames(new Version(1, 2));

    public static string Framework_properties_of_a_uri() => PropertyNames(new Uri("http://localhost/"));

    public static string Framework_properties_of_an_exception() => PropertyNames(new FileNotFoundException());

    public static string Framework_methods_of_string() => MethodNames("text".GetType());

    public static string Framework_methods_of_math() => MethodNames(typeof(Math));

    public static string Framework_methods_of_enumerable() => MethodNames(typeof(Enumerable));

    public static string Framework_methods_of_a_builder() => MethodNames(new StringBuilder().GetType());

    private static string[] Names(params string[] names) => names;

    private static string PropertyNames(object value) =>
        Show(value.GetType().GetProperties().Select(property => property.Name).Order(StringComparer.Ordinal));

    private static string MethodNames(Type type) =>
        Show(type.GetMethods().Select(method => method.Name).Distinct().Order(StringComparer.Ordinal));

    private static MethodInfo Method(string name) => typeof(ReflectionCases).GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!;

    private static T Make<T>()
        where T : new() => new();

    private static string Mix(byte a, long b, float c, double d, decimal e, Point f, int? g, string? h, DayOfWeek i) =>
        Show(a, b, c, d, e, f, g, h, i);

    private static void Double(ref int value, out string text) => text = $"{value *= 2}";

    private static string Greet(string name = "world") => "hello " + name;

    private static void Fail() => throw new FormatException("failed inside");

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_secret")]
    private static extern ref long Secret(Person person);

    private record struct Point(int X, int Y);

    [Description("Someone")]
    private class Person
    {
        private long _secret = 1;

        public event Action? Changed;

        public string Name { get; set; } = "Ada";

        [DefaultValue(18)]
        public int Age { get; set; } = 36;

        public void Change() => Changed?.Invoke();

        private long Reveal() => _secret + 1;
    }

    private sealed class NeverNamed : Person;

    private sealed class Broken
    {
        public Broken() => throw new FormatException("failed in a constructor");
    }
}
