using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace CaseRunner;

/// <summary>What cases use to turn what they saw into text.</summary>
internal static class Results
{
    // The interpreter optimizes a method on its 1,000th call.
    private const int HotCalls = 2_500;

    /// <summary>Joins values with bars. Sequences and tuples show their items, bytes their hex, and exceptions their type.</summary>
    public static string Show(params ReadOnlySpan<object?> values) => string.Join(" | ", values.ToArray().Select(Format));

    /// <summary>Gives the exception that the code must throw. Any other, or none, fails the case.</summary>
    public static T Throws<T>(Action action)
        where T : Exception
    {
        try
        {
            action();
        }
        catch (T error)
        {
            return error;
        }

        throw new NotThrownException(typeof(T));
    }

    /// <inheritdoc cref="Throws{T}(Action)"/>
    public static T Throws<T>(Func<object?> function)
        where T : Exception => Throws<T>(() => { _ = function(); });

    /// <inheritdoc cref="Throws{T}(Action)"/>
    public static async Task<T> ThrowsAsync<T>(Func<Task> action)
        where T : Exception
    {
        try
        {
            await action();
        }
        catch (T error)
        {
            return error;
        }

        throw new NotThrownException(typeof(T));
    }

    /// <summary>Calls the code until it is optimized, and shows each different result that it gave.</summary>
    public static string Hot(Func<object?> function) =>
        string.Join(" then ", Enumerable.Range(0, HotCalls).Select(_ => Format(function())).Distinct());

    private static string Format(object? value) => value switch
    {
        null => "null",
        string text => text,
        byte[] bytes => Convert.ToHexStringLower(bytes),
        Exception error => error.GetType().Name,
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
        ITuple tuple => $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(i => Format(tuple[i])))})",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Format))}]",
        _ => value.ToString() ?? "null",
    };

    private sealed class NotThrownException(Type expected) : Exception($"Expected {expected.Name}, but nothing was thrown.");
}
