using ProcessLib;
using ProcessLib.Eth;

// A process that only reads. Given a contract that returns its argument and a count, it calls that so many times.
var process = ProcessContext.Current;
var chain = process.Eth.Chain(31337);
var next = 0UL;
while (true)
{
    if (process.Receive() is not IncomingRequest request)
        continue;
    var (address, count) = request.ReadJson<(EthAddress, int)>();
    var data = new byte[36];
    var call = new TransactionRequest { To = address, Data = data };
    for (var i = 0; i < count; i++)
    {
        // No two calls are alike, so none is answered from the node's cache.
        BitConverter.TryWriteBytes(data.AsSpan(4), ++next);
        if (!chain.Call(call).AsSpan().SequenceEqual(data.AsSpan(4)))
            throw new InvalidOperationException("The contract gave a wrong result.");
    }

    request.RespondJson(chain.Contract(address).Function("same", Abi.UInt64.Of(next)).Returns(Abi.UInt64).Read());
}
