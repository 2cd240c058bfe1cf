using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ProcessLib;

public sealed partial class ProcessContext
{
    /// <summary>The bytes that this process id last stored, or null. They survive restarts, reboots and reinstalls.</summary>
    public byte[]? GetStateBytes() => Own().GetState();

    /// <summary>Replaces the state, and returns once it is stored.</summary>
    public void SetStateBytes(ReadOnlyMemory<byte> bytes) => Own().SetState(bytes);

    /// <summary>Deletes the state.</summary>
    public void ClearState() => Own().ClearState();

    /// <summary>Reads the state as JSON, or returns false if there is none.</summary>
    /// <exception cref="StateException">There is state, but it is not a <typeparamref name="T"/>.</exception>
    public bool TryGetState<[WireType] T>([MaybeNullWhen(false)] out T state) =>
        TryGetState(bytes => Json.Deserialize<T>(bytes), out state);

    /// <inheritdoc cref="TryGetState{T}(out T)"/>
    public bool TryGetState<T>(JsonTypeInfo<T> typeInfo, [MaybeNullWhen(false)] out T state) =>
        TryGetState(bytes => Json.Deserialize(bytes, typeInfo), out state);

    /// <summary>Replaces the state with <paramref name="state"/> as JSON, and returns once it is stored.</summary>
    public void SetState<[WireType] T>(T state) => SetStateBytes(Json.Serialize(state));

    /// <inheritdoc cref="SetState{T}(T)"/>
    public void SetState<T>(T state, JsonTypeInfo<T> typeInfo) => SetStateBytes(Json.Serialize(state, typeInfo));

    private bool TryGetState<T>(Func<byte[], T> read, [MaybeNullWhen(false)] out T state)
    {
        state = default;
        if (GetStateBytes() is not { } bytes)
            return false;
        try
        {
            state = read(bytes);
            return true;
        }
        catch (JsonException e)
        {
            throw new StateException(Address.Process, typeof(T), e);
        }
    }
}
