using System.ComponentModel;
using System.Text.Json;

namespace ProcessLib.Generated;

/// <summary>
/// Lets a binary body pass through all that takes a converter: it reads the whole of its input, and writes the whole of its output.
/// Not for use by hand.
/// </summary>
/// <typeparam name="T">The type.</typeparam>
/// <param name="format">MessagePack or bincode.</param>
/// <param name="read">Reads a value.</param>
/// <param name="write">Writes one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class BinaryConverter<T>(WireFormat format, Func<BinaryInput, T> read, Action<BinaryOutput, T> write) : WireConverter<T>
{
    internal override WireConverter<T> Exact => new BinaryConverter<T>(format, read, write) { IsExact = true };

    internal override bool IsBinary => true;

    private bool IsExact { get; init; }

    /// <inheritdoc/>
    public override T Read(ref WireReader reader)
    {
        var bytes = reader.TakeAll().ToArray();
        BinaryInput input = format == WireFormat.Bincode ? new BincodeInput(bytes) : new MessagePackInput(bytes);
        try
        {
            var value = read(input);
            return !IsExact || input.Left == 0 ? value : throw new FormatException(input.Left + " bytes follow the value");
        }
        catch (Exception e) when (e is ArgumentException or FormatException or OverflowException or JsonException)
        {
            throw Failure(e, input.Path);
        }
    }

    /// <inheritdoc/>
    public override void Write(WireWriter writer, T value)
    {
        BinaryOutput output = format == WireFormat.Bincode ? new BincodeOutput() : new MessagePackOutput();
        try
        {
            write(output, value);
        }
        catch (FormatException e)
        {
            throw Failure(e, output.Path);
        }

        writer.WriteToken(
            output.Written.IsEmpty ? throw Failure(new FormatException("The value has no bytes at all"), "$") : output.Written);
    }

    private JsonException Failure(Exception cause, string path) =>
        new(
            cause.Message.TrimEnd('.') + " (at " + path + ", in " + (format == WireFormat.Bincode ? "bincode" : "MessagePack") + ").",
            cause);
}
