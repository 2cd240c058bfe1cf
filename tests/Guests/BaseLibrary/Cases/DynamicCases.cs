using System.Dynamic;
using System.Numerics;
using System.Text;
using Microsoft.CSharp.RuntimeBinder;

namespace BaseLibrary;

public static class DynamicCases
{
    [Gives("Zoë")]
    public static string Own_class() => Hot(() => Late(Order.Sample()).Customer);

    public static string Arithmetic() => Hot(() => new object[] { Late(1) + 2.5, Late(7m) / 2, Late("a") + 1, Late(1L) << 40 });

    public static string Anonymous_type() => Late(new { Name = "x" }).Name;

    public static string Expando()
    {
        dynamic bag = new ExpandoObject();
        bag.Count = 1;
        bag.Twice = new Func<int, int>(x => x * 2);
        bag.Count += bag.Twice(4);
        return Show((int)bag.Count, ((IDictionary<string, object?>)bag).Keys);
    }

    public static string Dynamic_object() => Hot(() => Late(new Echo()).Anything(1, "two"));

    public static string Overloads_by_run_time_type() => Show(new object[] { 1, "s", 2.5 }.Select(value => (string)Pick(Late(value))));

    public static string Missing_member() => Throws<RuntimeBinderException>(() => (object)Late(new Order()).Nothing).Message;

    public static string Exceptions_pass_through() => Hot(() => Throws<FormatException>(() => (object)int.Parse(Late("x"))));

    public static string Framework_string() => Late("a\r\nb").ReplaceLineEndings("/").PadLeft(6, '.').Insert(1, "!");

    public static string Framework_date() => Show((object)Late(new DateTime(2024, 1, 31)).AddMicroseconds(5).ToOADate());

    public static string Framework_collection() =>
        Show((object)Late(new List<int> { 1, 2, 3 }).FindLastIndex(new Predicate<int>(x => x < 3)), (object)Late(new int[2]).LongLength);

    public static string Framework_builder() => Late(new StringBuilder("ab")).AppendJoin('-', 1, 2).Replace('a', 'z').ToString();

    public static string Framework_operators() => Show((object)(Late(new BigInteger(6)) ^ 3), (object)(Late(TimeSpan.FromHours(3)) / 2.0));

    public static async Task<string> Await() => await Late(Task.FromResult("awaited"));

    private static dynamic Late(object value) => value;

    private static string Pick(int value) => $"int {value}";

    private static string Pick(string value) => $"string {value}";

    private static string Pick<T>(T value) => $"{typeof(T).Name} {value}";

    private sealed class Echo : DynamicObject
    {
        public override bool TryInvokeMember(InvokeMemberBinder binder, object?[]? args, out object? result)
        {
            result = Show(binder.Name, args);
            return true;
        }
    }
}
