using System.Diagnostics.CodeAnalysis;

namespace ProcessLib;

/// <summary>Makes a <see cref="Result{T, TError}"/>, whose other type comes from where it is used.</summary>
public static class Result
{
    /// <summary>A success without a value.</summary>
    public static Success<Unit> Ok() => default;

    /// <summary>A success.</summary>
    public static Success<T> Ok<T>(T value) => new(value);

    /// <summary>A success, with both types named.</summary>
    public static Result<T, TError> Ok<T, TError>(T value) => new(true, value, default!);

    /// <summary>A failure.</summary>
    public static Failure<TError> Err<TError>(TError error) => new(error);

    /// <summary>A failure, with both types named.</summary>
    public static Result<T, TError> Err<T, TError>(TError error) => new(false, default!, error);

    /// <summary>A success that converts to any result with this type of value.</summary>
    /// <param name="Value">The value.</param>
    public readonly record struct Success<T>(T Value);

    /// <summary>A failure that converts to any result with this type of error.</summary>
    /// <param name="Error">The error.</param>
    public readonly record struct Failure<TError>(TError Error);
}

/// <summary>A value or an error: Rust's <c>Result</c>, which is <c>{"Ok":value}</c> or <c>{"Err":error}</c> in JSON.</summary>
/// <typeparam name="T">The value of a success; <see cref="Unit"/> for none.</typeparam>
/// <typeparam name="TError">The error of a failure.</typeparam>
public sealed record Result<T, TError>
{
    private readonly T _value;
    private readonly TError _error;

    internal Result(bool isOk, T value, TError error) => (IsOk, _value, _error) = (isOk, value, error);

    /// <summary>Whether this is a success.</summary>
    public bool IsOk { get; }

    /// <summary>The value of a success.</summary>
    /// <exception cref="InvalidOperationException">This is a failure; the message shows its error.</exception>
    public T Value => IsOk ? _value : throw new InvalidOperationException("The result has no value: it is " + ToString() + ".");

    /// <summary>The error of a failure.</summary>
    /// <exception cref="InvalidOperationException">This is a success.</exception>
    public TError Error => IsOk ? throw new InvalidOperationException("The result has no error. Check IsOk first.") : _error;

    /// <summary>A value is a success.</summary>
    public static implicit operator Result<T, TError>(T value) => new(true, value, default!);

    /// <summary>An error is a failure.</summary>
    public static implicit operator Result<T, TError>(TError error) => new(false, default!, error);

    /// <summary>Converts <see cref="Result.Ok{T}(T)"/>.</summary>
    public static implicit operator Result<T, TError>(Result.Success<T> success) => new(true, success.Value, default!);

    /// <summary>Converts <see cref="Result.Err{TError}(TError)"/>.</summary>
    public static implicit operator Result<T, TError>(Result.Failure<TError> failure) => new(false, default!, failure.Error);

    /// <summary>Gives the value and returns true, or gives the error and returns false.</summary>
    public bool TryGetValue([MaybeNullWhen(false)] out T value, [MaybeNullWhen(true)] out TError error)
    {
        (value, error) = (_value, _error);
        return IsOk;
    }

    /// <inheritdoc/>
    public override string ToString() => IsOk ? "Ok(" + _value?.ToString() + ")" : "Err(" + _error?.ToString() + ")";
}
