using System.Text.Json;

namespace ProcessLib;

/// <summary>The handlers whose requests are read by one converter: those of a type, and of its cases if it is a union.</summary>
/// <param name="key">The type, or the converter if the handler has its own.</param>
/// <param name="name">What messages call it.</param>
/// <param name="outline">What its JSON looks like, if the converter says.</param>
/// <param name="read">Reads a body.</param>
internal sealed class HandlerFamily(object key, string name, WireOutline? outline, HandlerFamily.Reader read)
{
    private WireNames? _required;

    public delegate object? Reader(ReadOnlySpan<byte> json);

    public object Key { get; } = key;

    public string Name { get; } = name;

    public WireOutline? Outline { get; } = outline;

    public Reader Read { get; } = read;

    public AppHandler[] Cases { get; set; } = [];

    public AppHandler[] Whole { get; set; } = [];

    public AppHandler? Find(Type? type, Callers caller)
    {
        foreach (var handler in Cases)
        {
            if (ReferenceEquals(handler.RequestType, type) && (handler.Callers & caller) != 0)
                return handler;
        }

        foreach (var handler in Whole)
        {
            if ((handler.Callers & caller) != 0)
                return handler;
        }

        return null;
    }

    /// <summary>Whether it is a record that the body cannot be. Looking costs far less than the exception of reading it.</summary>
    /// <exception cref="JsonException">The body is not JSON.</exception>
    public bool LacksFields(ReadOnlySpan<byte> body)
    {
        if (Outline?.RequiredFields is not { } required)
            return false;
        var reader = new WireReader(body);
        if (reader.Peek() != JsonValueKind.Object)
            return true;
        reader.StartObject();
        var (found, index) = (0, -1);
        while (found < required.Length && reader.NextField(_required ??= new(required), ref index))
        {
            if (++found < required.Length)
                reader.Skip();
        }

        return found < required.Length;
    }
}
