using System.Text.Json;

namespace ProcessLib;

/// <summary>What an app does with its state, whatever the type.</summary>
internal interface IAppState
{
    /// <summary>Stores the value if it has changed.</summary>
    void Save();

    /// <summary>Undoes what has changed since it was stored.</summary>
    void Restore();
}

/// <summary>
/// An app's persistent state. A change is stored when the handler that made it awaits or ends, and before its response leaves.
/// If the handler throws instead, the change is undone.
/// </summary>
/// <typeparam name="T">What it holds.</typeparam>
public sealed class AppState<T> : IAppState
{
    private readonly ProcessApp _app;
    private readonly WireConverter<T> _converter;
    private T _value;
    private byte[] _saved;

    internal AppState(ProcessApp app, WireConverter<T> converter, Func<T> initial)
    {
        (_app, _converter) = (app, converter);
        try
        {
            _value = app.Process.GetStateBytes() is { } stored ? Json.Deserialize(stored, converter) : initial();
        }
        catch (JsonException e)
        {
            throw new StateException(app.Process.Address.Process, typeof(T), e);
        }

        // Not the stored bytes, which may have fields that this version does not know: only a change should replace those.
        _saved = Json.Serialize(_value, converter);
    }

    /// <summary>
    /// The state. Undoing a failed handler's change replaces the object, so read this anew in each handler and after each <c>await</c>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The app is not running yet.</exception>
    public T Value
    {
        get => _app.HasStarted ? _value : throw NotStarted();
        set => _value = _app.HasStarted ? value : throw NotStarted();
    }

    void IAppState.Save()
    {
        var bytes = Json.Serialize(_value, _converter);
        if (bytes.AsSpan().SequenceEqual(_saved))
            return;

        // A NaN is written as null, which would not be read back: the app could never start again.
        if (bytes.AsSpan().IndexOf("null"u8) >= 0)
            Json.Deserialize(bytes, _converter);
        _app.Process.SetStateBytes(bytes);
        _saved = bytes;
    }

    void IAppState.Restore()
    {
        if (!IsUnchanged())
            _value = Json.Deserialize(_saved, _converter);
    }

    private static InvalidOperationException NotStarted() => new(
        "The state's Value is used before the app runs. Keep the AppState, and read its Value in a handler or in OnStart: " +
        "the object is replaced when a failed handler's change is undone, and changes to the old one would be lost.");

    private bool IsUnchanged()
    {
        try
        {
            return Json.Serialize(_value, _converter).AsSpan().SequenceEqual(_saved);
        }
        catch (Exception)
        {
            // It could be written when it was stored.
            return false;
        }
    }
}
