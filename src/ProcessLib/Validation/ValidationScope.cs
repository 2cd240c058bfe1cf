using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace ProcessLib.Generated;

/// <summary>One check of a request: where generated code has got to in it, and what it has found. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ValidationScope
{
    // These keep the answer to a huge request small.
    private const int MostErrors = 100;
    private const int LongestKey = 60;

    // Weak, so that a collectible assembly can unload.
    private static readonly ConditionalWeakTable<Type, Func<Type, Action<ValidationScope, object>?>> Sources = [];

    private readonly List<(string? Name, int Index)> _path = [];
    private Dictionary<string, string[]>? _errors;

    private ValidationScope()
    {
    }

    /// <summary>How many errors it has found.</summary>
    public int Count { get; private set; }

    /// <summary>Whether it has found enough.</summary>
    public bool IsFull { get; private set; }

    /// <summary>Adds an assembly's checks.</summary>
    /// <param name="owner">A type of that assembly.</param>
    /// <param name="source">Gives the check of a type, or null.</param>
    public static void Add(Type owner, Func<Type, Action<ValidationScope, object>?> source) => Sources.AddOrUpdate(owner, source);

    /// <summary>Starts a check, or gives null if there is an app and it does not validate.</summary>
    public static ValidationScope? Begin(ProcessApp? app) => app is { Validate: null } ? null : new();

    /// <summary>Goes into a member.</summary>
    public void Enter(string name) => Push(name, -1);

    /// <summary>Goes into an item of a list.</summary>
    public void Enter(int index) => Push(null, index);

    /// <summary>Goes into an entry of a map.</summary>
    public void EnterKey(object key) => Push(Convert.ToString(key, CultureInfo.InvariantCulture), 0);

    /// <summary>Goes back out.</summary>
    public void Leave() => _path.RemoveAt(_path.Count - 1);

    /// <summary>Checks a member or a parameter. If it is required and absent, that is its only error.</summary>
    public void CheckValue(object? value, object? owner, string member, string displayName, ValidationAttribute[] rules)
    {
        var context = new ValidationContext(owner ?? value ?? member, displayName, null, null) { MemberName = member };
        foreach (var rule in rules)
        {
            if (IsFull || Apply(rule, value, context) is not { } failure)
                continue;
            Report(failure);
            if (rule is RequiredAttribute)
                return;
        }
    }

    /// <summary>Checks an object whose members have passed: by its type's rules, and then by its own.</summary>
    /// <param name="value">The object.</param>
    /// <param name="typeName">What messages call it.</param>
    /// <param name="rules">The attributes of its type.</param>
    /// <param name="names">For each member, its name in C# and then that in JSON.</param>
    public void CheckObject(object value, string typeName, ValidationAttribute[] rules, string[] names)
    {
        var (context, before) = (new ValidationContext(value, typeName, null, null), Count);
        foreach (var rule in rules)
            Report(Apply(rule, value, context), names);
        if (Count > before || value is not IValidatableObject validatable)
            return;
        foreach (var result in validatable.Validate(context) ?? [])
            Report(result, names);
    }

    /// <summary>Ends the check.</summary>
    /// <exception cref="InvalidRequestException">It has found errors.</exception>
    public void End()
    {
        if (_errors is not null)
            throw new InvalidRequestException(_errors);
    }

    internal static void Run(Action<ValidationScope, object> check, object? value)
    {
        if (value is null)
            return;
        var scope = new ValidationScope();
        check(scope, value);
        scope.End();
    }

    internal static Action<ValidationScope, object>? Find(Type type)
    {
        foreach (var source in (IEnumerable<KeyValuePair<Type, Func<Type, Action<ValidationScope, object>?>>>)Sources)
        {
            if (source.Value(type) is { } check)
                return check;
        }

        return null;
    }

    private void Push(string? name, int index)
    {
        // JSON cannot nest so deep, but a hand-written converter can make a cycle.
        if (_path.Count > 2 * WireReader.MaxDepth)
            throw new InvalidOperationException("A request cannot be validated, as it refers to itself.");
        _path.Add((name, index));
    }

    private ValidationResult? Apply(ValidationAttribute rule, object? value, ValidationContext context)
    {
        try
        {
            return rule.GetValidationResult(value, context);
        }
        catch (Exception e) when (e is OverflowException or TimeoutException)
        {
            // A number that does not fit its range's type is outside it. A pattern that ran out of time gets no second text.
            var failure = new ValidationResult(rule.FormatErrorMessage(context.DisplayName));
            if (e is OverflowException)
                return failure;
            Report(failure);
            IsFull = true;
            return null;
        }
    }

    private void Report(ValidationResult? failure, string[] names)
    {
        if (failure is null)
            return;
        var isNamed = false;
        foreach (var member in failure.MemberNames)
        {
            var at = 0;
            while (at < names.Length && names[at] != member)
                at += 2;
            isNamed = true;
            Enter(at < names.Length ? names[at + 1] : member);
            Report(failure);
            Leave();
        }

        if (!isNamed)
            Report(failure);
    }

    private void Report(ValidationResult failure)
    {
        if (IsFull)
            return;
        var key = "";
        foreach (var (name, index) in _path)
        {
            key += name is null ? "[" + index.ToString(CultureInfo.InvariantCulture) + "]"
                : index == 0 ? "[" + JsonErrors.Printable(name, LongestKey) + "]"
                : key.Length == 0 ? name : "." + name;
        }

        _errors ??= [];
        _errors[key] = [.. _errors.TryGetValue(key, out var earlier) ? earlier : [], failure.ErrorMessage ?? "It is not valid."];
        IsFull = ++Count == MostErrors;
    }
}
