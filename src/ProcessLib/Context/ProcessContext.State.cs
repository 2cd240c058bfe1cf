using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ProcessLib.Generated;

namespace ProcessLib;

public sealed partial class ProcessContext
{
    // Hyperdrive gives up on its own store after 5 s, and then answers that there is no state (STA-3).
    private const double StateTimeoutSeconds = 4.5;

    private ComponentHeap? _heap;
    private int _stateLength;

    /// <summary>Null in-process, where memory has no limit of its own.</summary>
    internal ComponentHeap? Heap => _platform is Guest.ComponentPlatform ? _heap ??= new() : null;

    /// <inheritdoc cref="Hosting.IProcessPlatform.ReplaysComponent"/>
    internal bool ReplaysComponent => _platform.ReplaysComponent;

    /// <summary>The bytes that this process id last stored, or null. They survive restarts, reboots and reinstalls.</summary>
    public byte[]? GetStateBytes()
    {
        while (true)
        {
            var asked = Time.GetTimestamp();
            var bytes = Own().GetState();
            if (bytes is not null || Time.GetElapsedTime(asked).TotalSeconds < StateTimeoutSeconds)
                return bytes;
            _platform.PrintToTerminal(0, "The node was too slow to say whether this process has a state. Asking again.");
        }
    }

    /// <summary>Replaces the state, and returns once it is stored.</summary>
    public void SetStateBytes(ReadOnlyMemory<byte> bytes) => Own().SetState(bytes);

    /// <summary>Deletes the state.</summary>
    public void ClearState() => Own().ClearState();

    /// <summary>Reads the state as JSON, or returns false if there is none.</summary>
    /// <exception cref="StateException">There is state, but it is not a <typeparamref name="T"/>.</exception>
    public bool TryGetState<[WireType] T>([MaybeNullWhen(false)] out T state) =>
        TryGetState(
            bytes => Json.Deserialize(bytes, new StateLoader<T>(WireRegistry.ForStored(MessageBody.ConverterOf<T>().Exact))),
            out state);

    /// <inheritdoc cref="TryGetState{T}(out T)"/>
    public bool TryGetState<T>(JsonTypeInfo<T> typeInfo, [MaybeNullWhen(false)] out T state) =>
        TryGetState(bytes => Json.Deserialize(bytes, typeInfo), out state);

    /// <summary>Replaces the state with <paramref name="state"/> as JSON, and returns once it is stored.</summary>
    /// <exception cref="JsonException">It could not be read back, as a NaN cannot. Nothing is stored.</exception>
    /// <exception cref="StateException">It would be too large to load. Nothing is stored.</exception>
    public void SetState<[WireType] T>(T state)
    {
        var (image, loader) = (new StateImage([], Heap), new StateLoader<T>(MessageBody.ConverterOf<T>()));
        try
        {
            image.Update(state, loader);
            loader.Check(image, Heap, isNoLarger: image.Length <= _stateLength);
        }
        catch (OutOfMemoryException e)
        {
            throw new StateException(Address.Process, e);
        }

        SetStateBytes(image.Json);
        _stateLength = image.Length;
    }

    /// <summary>Replaces the state with <paramref name="state"/> as JSON, and returns once it is stored.</summary>
    public void SetState<T>(T state, JsonTypeInfo<T> typeInfo) => SetStateBytes(Json.Serialize(state, typeInfo));

    private bool TryGetState<T>(Func<byte[], T> read, [MaybeNullWhen(false)] out T state)
    {
        state = default;
        if (GetStateBytes() is not { } bytes)
            return false;
        try
        {
            state = read(bytes);
            _stateLength = bytes.Length;
            return true;
        }
        catch (JsonException e)
        {
            throw new StateException(Address.Process, typeof(T), e);
        }
    }
}
