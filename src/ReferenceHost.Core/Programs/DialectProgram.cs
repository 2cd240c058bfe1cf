namespace ProcessLib.ReferenceHost;

/// <summary>A program whose dialect was chosen for it.</summary>
internal sealed class DialectProgram(ProcessProgram inner, Dialect dialect) : ProcessProgram
{
    public override int StackSize => inner.StackSize;

    public override Dialect Dialect => dialect;

    internal override bool SendsCopies => inner.SendsCopies;

    internal override bool ForgetsBlobs => inner.ForgetsBlobs;

    internal override bool HasOneBlob => inner.HasOneBlob;

    internal override int Mappings => inner.Mappings;

    internal override long LeastMemoryBytes => inner.LeastMemoryBytes;

    internal override long CodeBytes => inner.CodeBytes;

    internal override int MaxIncomingBytes => inner.MaxIncomingBytes;

    internal override ReadOnlyMemory<byte> Component => inner.Component;

    internal override string? OtherInput => inner.OtherInput;

    public override void Run(IProcessHost host) => inner.Run(host);
}
