using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace ProcessLib.Generated;

/// <summary>The server's side of one method: reads a call as the tuple of its arguments, and runs it. Not for use by hand.</summary>
/// <typeparam name="T">The contract.</typeparam>
/// <param name="method">The method.</param>
/// <param name="read">Reads what follows the tag. Null if there are no arguments.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ContractHandler<T>(ContractMethod method, ContractHandler<T>.ReadArguments? read) : WireConverter<ITuple>
{
    /// <summary>Reads a call's arguments.</summary>
    public delegate ITuple ReadArguments(ref WireReader reader);

    /// <summary>Checks the arguments, calls the method and gives its result's JSON. This or <see cref="RunAsync"/> is set.</summary>
    public Func<T, ITuple, CancellationToken, byte[]>? Run { get; init; }

    /// <inheritdoc cref="Run"/>
    public Func<T, ITuple, CancellationToken, Task<byte[]>>? RunAsync { get; init; }

    /// <inheritdoc/>
    public override WireOutline Outline => WireOutline.Tagged(Method.Tags.Names);

    internal ContractMethod Method { get; } = method;

    /// <inheritdoc/>
    public override ITuple Read(ref WireReader reader)
    {
        reader.ReadsWitForms = true;
        reader.StartCase(Method.Tags, out var tagged);
        if (read is null && tagged)
            reader.ReadNull();
        var arguments = read is null ? default(ValueTuple)
            : tagged ? read(ref reader)
            : throw reader.Error($"{Method.Title} needs its arguments, as in {{\"{Method.Tags.Names[0]}\":...}}");
        reader.EndCase(tagged);
        return arguments;
    }

    /// <inheritdoc/>
    public override void Write(WireWriter writer, ITuple value) => throw new NotSupportedException("A client writes a contract's calls.");
}
