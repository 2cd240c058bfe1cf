using Jint;
using Jint.Runtime;

namespace Libraries;

public static class JintCases
{
    public static string Script() =>
        new Engine().Evaluate("JSON.stringify([3, 1, 2].sort().map(x => `${x ** 2}`.replace(/4/, 'four')))").AsString();

    public static string Number_conversions() =>
        new Engine().Evaluate("[1e20 | 0, NaN | 0, -1 >>> 0, 2 ** 31 >> 0, 0.1 + 0.2].join()").AsString();

    public static string Host_objects() => new Engine().SetValue("order", Order.Sample())
        .SetValue("twice", new Func<int, int>(x => x * 2))
        .Evaluate("order.Customer + twice(order.Lines[1].Count)").AsString();

    public static string Errors() => Throws<JavaScriptException>(() => new Engine().Evaluate("missing()")).Message;
}
