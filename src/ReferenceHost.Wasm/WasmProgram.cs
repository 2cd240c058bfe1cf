namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A compiled component, on either path.</summary>
internal abstract class WasmProgram(WasmEngine engine, GuestNeeds needs) : ProcessProgram
{
    // Host functions run on top of whatever the guest has used.
    public override int StackSize => WasmEngine.GuestStackBytes + (1 << 20);

    /// <summary>The version of <c>standard</c> that the component imports.</summary>
    public WitGeneration Generation => needs.Generation;

    public abstract WasmLinking Path { get; }

    public override Dialect Dialect => Generation switch
    {
        WitGeneration.Kinode07 => Dialect.Kinode07,
        WitGeneration.Kinode08 => Dialect.Kinode09,
        WitGeneration.Kinode1 => Dialect.Kinode1,
        _ => Dialect.Hyperware,
    };

    internal override bool SendsCopies => true;

    // A larger signal stack, and for each memory its image, the rest that is in use, and the guards around them.
    internal override int Mappings => base.Mappings + 2 + (4 * needs.Memories);

    internal override long LeastMemoryBytes => needs.LeastMemoryBytes;

    internal override long CodeBytes => needs.CodeBytes;

    internal override bool HasOneBlob => Generation <= WitGeneration.Kinode08;

    internal override ReadOnlyMemory<byte> Component => Bytes;

    /// <summary>Its file, which the loader sets.</summary>
    public byte[] Bytes { get; set; } = [];

    protected WasmEngine Engine => engine;

    /// <summary>Whether it has one memory, whose size the host can read from before any of its code runs.</summary>
    protected virtual bool ShowsMemory => false;

    protected GuestNeeds Needs => needs;

    public override void Run(IProcessHost host)
    {
        using var store = NewStore();
        Run(store, host, our => Execute(store, our));
    }

    /// <summary>Gives the store its host, and words whatever ends the guest.</summary>
    protected void Run(GuestStore store, IProcessHost host, Action<Address> execute)
    {
        using var signals = SignalStack.Lend();
        store.Attach(host, ShowsMemory);
        try
        {
            execute(host.Our());
        }
        catch (NativeError error)
        {
            store.Conclude(error);
        }
        catch (GuestFaultException fault)
        {
            throw store.Failure(fault.Message, fault);
        }
    }

    protected GuestStore NewStore() => new(engine, needs);

    /// <summary>Instantiates the component, and calls <c>init</c> if there is an address.</summary>
    protected abstract void Execute(GuestStore store, Address? our);

    /// <summary>Instantiates the component in a store that runs no guest code, and gives what stands in the way, if anything.</summary>
    protected string? FindLinkError()
    {
        using var signals = SignalStack.Lend();
        using var store = NewStore();
        try
        {
            Execute(store, our: null);
            return null;
        }
        catch (NativeError error)
        {
            return error.IsInterrupt || store.HasFault ? null : error.Message;
        }
        catch (GuestFaultException fault)
        {
            return fault.Message;
        }
    }
}
