namespace ProcessLib;

/// <summary>
/// The children that may not be running yet. Hyperdrive compiles a component at each start, after <c>spawn</c> has returned, which
/// takes longer than a call waits by default.
/// </summary>
internal sealed class NewChildren(Exchange exchange)
{
    private const double StartSeconds = 60;

    private readonly List<Child> _children = [];

    public void Add(ProcessId child)
    {
        var now = exchange.Now;
        _children.RemoveAll(old => old.StartedBy <= now);
        _children.Add(new Child(child, now + StartSeconds));
    }

    /// <summary>Notes a response, which shows that its sender runs.</summary>
    public void Hear(Message outcome)
    {
        if (_children.Count > 0 && outcome is IncomingResponse response && IndexOf(response.Source) is >= 0 and var index)
            _children.RemoveAt(index);
    }

    /// <summary>How many seconds a call to <paramref name="target"/> may have to wait before that receives.</summary>
    public ulong Allowance(Address target) =>
        IndexOf(target) is >= 0 and var index ? (ulong)Math.Max(0, Math.Ceiling(_children[index].StartedBy - exchange.Now)) : 0;

    private int IndexOf(Address address)
    {
        if (address.Node != exchange.Process.Address.Node && address.Node != Address.OurNode)
            return -1;
        var index = _children.Count - 1;
        while (index >= 0 && !_children[index].Id.Equals(address.Process))
            index--;
        return index;
    }

    private sealed class Child(ProcessId id, double startedBy)
    {
        public ProcessId Id { get; } = id;

        public double StartedBy { get; } = startedBy;
    }
}
