using ProcessLib;
using ProcessLib.Eth;

namespace Counter;

/// <summary>Each is answered with <c>{"Ok": text}</c> or <c>{"Err": text}</c>, once its transaction is mined.</summary>
[Wire]
internal abstract record CounterRequest
{
    public sealed record Deploy : CounterRequest;

    [WireTuple]
    public sealed record SetNumber(ulong Value) : CounterRequest;

    public sealed record Increment : CounterRequest;

    public sealed record Decrement : CounterRequest;

    public sealed record Read : CounterRequest;
}

[Wire, WireDefault]
internal sealed class CounterState
{
    public EthAddress? Contract { get; set; }

    public LogPosition? LastSeen { get; set; }
}
