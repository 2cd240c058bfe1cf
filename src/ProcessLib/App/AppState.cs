using System.Text.Json;
using Microsoft.Extensions.Logging;
using ProcessLib.Generated;

namespace ProcessLib;

/// <summary>What an app does with its state, whatever the type.</summary>
internal interface IAppState
{
    /// <summary>Says whether the value has changed, and throws if it cannot be stored.</summary>
    bool Prepare();

    /// <summary>Stores the change that <see cref="Prepare"/> found.</summary>
    void Write();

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
    // In a component, looking for a change in this much takes some tens of milliseconds.
    private const int SlowBytes = 128 << 10;

    private readonly ProcessApp _app;
    private readonly Func<T> _initial;
    private readonly StateLoader<T> _loader;
    private byte[]? _initialJson;
    private T _value = default!;

    /// <summary>The JSON of the value as it was last stored or loaded. Null from an undoing until the next use.</summary>
    private StateImage? _image;

    /// <summary>A save is under way or has failed, so the image may not be what is stored.</summary>
    private bool _isSpoilt;

    private bool _hasWarned;
    private OutOfMemoryException? _failedReload;

    internal AppState(ProcessApp app, WireConverter<T> converter, Func<T> initial)
    {
        (_app, _loader, _initial) = (app, new(converter), initial);
        try
        {
            Load();
        }
        catch (StateException e) when (e.InnerException is JsonException && WireRegistry.ForStored(converter) != converter)
        {
            // A state that holds such a null must also be saved with it.
            _loader = new(WireRegistry.ForStored(converter));
            Load();
        }
    }

    /// <summary>
    /// The state. Undoing a failed handler's change replaces the object, so read this anew in each handler and after each <c>await</c>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The app is not running yet.</exception>
    public T Value
    {
        get
        {
            if (_image is null || !_app.HasStarted)
                Reload();
            return _value;
        }

        set
        {
            if (_image is null || !_app.HasStarted)
                Reload();
            _value = value;
        }
    }

    bool IAppState.Prepare()
    {
        if (_image is not { } image)
            return false;
        var (process, length, weight, wasSpoilt) = (_app.Process, image.Length, image.Weight, _isSpoilt);
        _isSpoilt = true;
        try
        {
            var hasChanged = image.Update(_value, _loader);
            if (image.Length >= SlowBytes && !_hasWarned)
                WarnOfSize(image.Length);
            if (hasChanged)
                _loader.Check(image, process.Heap, isNoLarger: image.Length <= length && image.Weight <= weight);
            return _isSpoilt = hasChanged || wasSpoilt;
        }
        catch (OutOfMemoryException e)
        {
            throw new StateException(process.Address.Process, e);
        }
    }

    void IAppState.Write()
    {
        try
        {
            _app.Process.SetStateBytes(_image!.Json);
        }
        catch (OutOfMemoryException e)
        {
            throw new StateException(_app.Process.Address.Process, e);
        }

        _isSpoilt = false;
    }

    // The next use loads it, as the handler that failed may hold the old value still, and there may be no room for both.
    void IAppState.Restore()
    {
        // This ends the process. What is stored loads in a new one.
        if (_failedReload is not null)
            throw new InvalidOperationException("There is no memory left to load the state again, after undoing a change.", _failedReload);
        if (_isSpoilt || !IsUnchanged())
        {
            _image?.Release();
            (_value, _image) = (default!, null);
        }
    }

    private void WarnOfSize(int bytes)
    {
        _hasWarned = true;
        _app.Logger.Write(
            LogLevel.Warning,
            $"The state is {bytes >> 10} KiB, and all of it is serialized after each handler to look for a change, which is slow. " +
            "Move its large parts to app.Dictionary, of ProcessLib.Databases, or mark the handlers that leave it alone ReadOnly().");
    }

    private void Reload()
    {
        if (!_app.HasStarted)
        {
            throw new InvalidOperationException(
                "The state's Value is used before the app runs. Keep the AppState, and read its Value in a handler or in OnStart: " +
                "the object is replaced when a failed handler's change is undone, and changes to the old one would be lost.");
        }

        try
        {
            _app.Process.Heap?.Collect();
            Load();
        }
        catch (OutOfMemoryException e)
        {
            _failedReload = e;
            throw;
        }
    }

    private void Load()
    {
        var image = Read(out var isInitial);

        // The stored bytes may have fields that this version does not know, and only a change should replace those.
        image.Update(_value, _loader);
        if (isInitial)
            _initialJson = image.Json.ToArray();
        (_image, _isSpoilt) = (image, false);
    }

    private StateImage Read(out bool isInitial)
    {
        var process = _app.Process;
        var stored = process.GetStateBytes() ?? _initialJson?.AsSpan().ToArray();
        isInitial = stored is null;
        try
        {
            _value = stored is null ? _initial() : Json.Deserialize(stored, _loader);
        }
        catch (JsonException e)
        {
            throw new StateException(process.Address.Process, typeof(T), e);
        }

        return new StateImage(stored ?? [], process.Heap);
    }

    private bool IsUnchanged()
    {
        try
        {
            return _image?.Matches(_value, _loader) == true;
        }
        catch (Exception)
        {
            // It could be written when it was stored.
            return false;
        }
    }
}
