namespace ProcessLib;

/// <summary>
/// Refuses a request for its values, and says what is wrong with each. Validation throws it, and so may a handler. A web client gets
/// 400 with problem details (RFC 9457), and any other caller the message.
/// </summary>
/// <param name="errors">The <see cref="Errors"/>.</param>
public sealed class InvalidRequestException(IReadOnlyDictionary<string, string[]> errors) : RequestRefusedException(Describe(errors))
{
    /// <summary>Refuses a request for one value.</summary>
    /// <param name="name">The value's name or path in JSON.</param>
    /// <param name="error">What is wrong with it.</param>
    public InvalidRequestException(string name, string error)
        : this(new Dictionary<string, string[]> { [name] = [error] })
    {
    }

    /// <summary>What is wrong, by each value's path in JSON, such as <c>legs[2].cents</c>. That of the whole request is empty.</summary>
    public IReadOnlyDictionary<string, string[]> Errors { get; } = errors;

    private static string Describe(IReadOnlyDictionary<string, string[]> errors)
    {
        var text = "The request is not valid.";
        foreach (var error in errors)
            text += (error.Key.Length == 0 ? " " : " " + error.Key + ": ") + string.Join(' ', error.Value);
        return text;
    }
}
