using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>A recording's first entry: what ran, and under which settings.</summary>
/// <param name="Address">The process.</param>
/// <param name="WasmPath">Where its node's VFS had its component, or empty.</param>
/// <param name="ComponentHash">The component's SHA-256.</param>
/// <param name="MaxMemoryBytes">Its memory's limit, which it can notice.</param>
/// <param name="Verbosity">The highest level of print that its node showed.</param>
/// <param name="Started">When it started.</param>
/// <param name="Timestamp">The same moment on the node's monotonic clock.</param>
/// <param name="Frequency">That clock's counts in a second.</param>
internal sealed record RecordingHeader(
    Address Address,
    string WasmPath,
    byte[] ComponentHash,
    long MaxMemoryBytes,
    int Verbosity,
    DateTimeOffset Started,
    long Timestamp,
    long Frequency)
{
    /// <summary>The name of the component's copy, which lies beside the recording.</summary>
    public string ComponentName => Convert.ToHexStringLower(ComponentHash.AsSpan(0, 16)) + ".wasm";

    public static RecordingHeader Read(EntryReader entry) => new(
        entry.Address(),
        entry.Text(),
        entry.Bytes() is { Length: SHA256.HashSizeInBytes } hash ? hash.ToArray() : throw new InvalidDataException(),
        entry.Number(1, long.MaxValue),
        (int)entry.Number(int.MinValue, int.MaxValue),
        entry.Time(),
        entry.Number(),
        entry.Number(1, long.MaxValue));

    public EntryWriter Write(EntryWriter entry) => entry.Begin(EntryKind.Header)
        .Address(Address).Text(WasmPath).Bytes(ComponentHash).Number(MaxMemoryBytes).Number(Verbosity)
        .Number(Started.UtcTicks).Number(Timestamp).Number(Frequency);

    public double SecondsUntil(long timestamp) => (double)(timestamp - Timestamp) / Frequency;
}
