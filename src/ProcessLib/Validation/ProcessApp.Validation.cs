using ProcessLib.Generated;

namespace ProcessLib;

public sealed partial class ProcessApp
{
    /// <summary>
    /// Checks a value that was read as a type, or is null if the app does not validate. Only the opt-in names the checks.
    /// </summary>
    internal Action<Type, object?>? Validate { get; private set; }

    /// <summary>
    /// Enforces DataAnnotations on what handlers and routes are sent. A request that breaks one is refused with an
    /// <see cref="InvalidRequestException"/>, and its handler does not run.
    /// </summary>
    public void UseValidation()
    {
        if (Validate is not null)
            return;
        AddFilterFactory(static (handler, next) =>
        {
            if (handler.RequestType is not { } type || ValidationScope.Find(type) is not { } check)
                return next;
            return context =>
            {
                ValidationScope.Run(check, context.Value);
                return next(context);
            };
        });

        var checks = new Dictionary<Type, Action<ValidationScope, object>?>();
        Validate = (type, value) =>
        {
            if (!checks.TryGetValue(type, out var check))
                checks[type] = check = ValidationScope.Find(type);
            if (check is not null)
                ValidationScope.Run(check, value);
        };
    }
}
