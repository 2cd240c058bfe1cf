using System.Linq.Expressions;
using static System.Linq.Expressions.Expression;

namespace BaseLibrary;

public static class ExpressionCases
{
    [Gives("42")]
    public static string Compile() => Show(Compiled((int x) => x * 2)(21));

    public static string Compiled_and_hot()
    {
        var describe = Compiled((Order order) => order.Customer.ToUpperInvariant() + order.Lines.Sum(line => line.Count) + order.Total / 2);
        return Hot(() => describe(Order.Sample()));
    }

    public static string Interpreted_and_hot()
    {
        Expression<Func<int, string>> tree = x => Math.Max(x, 3).ToString("D3");
        var function = tree.Compile(preferInterpretation: true);
        return Hot(() => function(9));
    }

    public static string Many_compilations() =>
        Show(Enumerable.Range(0, 300).Sum(i => Lambda<Func<int>>(Add(Constant(i), Constant(1))).Compile()()));

    public static string Closures()
    {
        var offset = 1;
        var add = Compiled((int x) => (Func<int, int>)(y => x + y + offset));
        offset = 100;
        return Show(add(10)(1));
    }

    public static string Initializers() =>
        Show(Compiled((int id) => new Order { Id = id, Lines = { new OrderLine { Product = "p" + id } } })(3));

    public static string Lifted_operators() =>
        Show(new decimal?[] { null, 2.5m }.Select(Compiled((decimal? x) => x * 2 > 4 ? -x : x ?? 9)));

    public static string Operators_found_by_name() => Show(
        Evaluate(Subtract(Constant(new DateOnly(2024, 1, 1).ToDateTime(default)), Constant(TimeSpan.FromDays(1)))),
        Evaluate(Modulo(Constant(7.5m), Constant(2m))),
        Evaluate(LessThan(Constant(new Version(1, 2)), Constant(new Version(1, 10)))),
        Evaluate(Convert(Constant(3.9m), typeof(ushort))),
        Evaluate(Power(Constant(2.0), Constant(10.0))));

    public static string Members_found_by_name() => Show(
        Evaluate(Call(Constant("a-b"), "ToUpperInvariant", null)),
        Evaluate(Property(Constant(TimeSpan.FromSeconds(1)), "TotalMicroseconds")),
        Evaluate(Call(typeof(Enumerable), "LongCount", [typeof(int)], Constant(new int[3]))));

    public static string Loop_and_switch()
    {
        var (i, sum, end) = (Variable(typeof(int)), Variable(typeof(int)), Label(typeof(int)));
        var step = Switch(Modulo(i, Constant(3)), Constant(1), SwitchCase(Constant(10), Constant(0)));
        var body = IfThenElse(LessThan(PostIncrementAssign(i), Constant(5000)), AddAssign(sum, step), Break(end, sum));
        return Show(Evaluate(Block([i, sum], Loop(body, end))));
    }

    public static string Catch_filter_and_finally()
    {
        var (error, log) = (Variable(typeof(FormatException)), new List<string>());
        var body = TryCatchFinally(
            Throw(Constant(new FormatException("inside")), typeof(string)),
            Call(Constant(log), "Add", null, Constant("finally")),
            Catch(error, Constant("wrong"), Constant(false)),
            Catch(error, Property(error, "Message")));
        return Show(Evaluate(body), log);
    }

    public static string Exceptions_pass_through()
    {
        var (divide, narrow) = (Compiled((int x) => 1 / x), Compiled((int x) => checked((byte)x)));
        var length = Compiled((string? text) => text!.Length);
        return Hot(() => (
            Throws<DivideByZeroException>(() => divide(0)),
            Throws<OverflowException>(() => narrow(300)),
            Throws<NullReferenceException>(() => length(null))));
    }

    public static string Delegate_type_made_at_run_time()
    {
        var value = Parameter(typeof(int).MakeByRefType());
        object[] arguments = [4];
        Lambda(MultiplyAssign(value, Constant(3)), value).Compile().DynamicInvoke(arguments);
        return Show(arguments[0]);
    }

    public static string Printing()
    {
        Expression<Func<Order, bool>> tree = order => order.Id > 3 && order.Lines.Any(line => line.Product.StartsWith('t'));
        return tree.ToString();
    }

    public static string Queryable() => Show(Enumerable.Range(1, 20).AsQueryable()
        .Where(x => x % 2 == 0).GroupBy(x => x % 3).OrderByDescending(group => group.Key).Select(group => group.Average()));

    private static Func<T, TResult> Compiled<T, TResult>(Expression<Func<T, TResult>> tree) => tree.Compile();

    private static object Evaluate(Expression body) => Lambda<Func<object>>(Convert(body, typeof(object))).Compile()();
}
