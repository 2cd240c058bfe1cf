using System.Text.Json;

namespace ProcessLib.Eth.Tests;

/// <summary>A made-up chain for a <see cref="ScriptedProvider"/>. Each log holds one number, and has a transaction of its own.</summary>
public sealed class ScriptedChain
{
    private readonly Dictionary<string, Link> _byHash = [];

    public ScriptedChain() => Restart();

    public Link Head { get; private set; } = null!;

    /// <summary>Whether each transaction numbers its logs from 0.</summary>
    public bool NumbersPerTransaction { get; set; }

    /// <summary>Whether blocks that were replaced are still served by their hash.</summary>
    public bool KeepsOrphans { get; set; } = true;

    /// <summary>What it gives for no logs.</summary>
    public string NoLogs { get; set; } = "[]";

    public int[] Numbers => [.. Head.Line.Reverse().SelectMany(block => block.Logs)];

    public static int NumberOf(EthLog log) => (int)Hex.ToQuantity(Hex.FromBytes(log.Data));

    /// <summary>How many blocks a call for logs spans, or 0 if it is no such call.</summary>
    public static int Width(RpcCall call) => call.Method == "eth_getLogs" && !IsByHash(call)
        ? Quantity(call.Params[0].GetProperty("toBlock")) - Quantity(call.Params[0].GetProperty("fromBlock")) + 1
        : 0;

    public static bool IsByHash(RpcCall call) => call.Method == "eth_getLogs" && call.Params[0].TryGetProperty("blockHash", out _);

    public void Restart() => Add(null, []);

    public void Mine(params int[] logs) => Add(Head, logs);

    public void MineUpTo(int number)
    {
        while (Head.Number < number)
            Mine();
    }

    /// <summary>Makes an earlier block the newest.</summary>
    public void Revert(int number) => Head = At(number);

    public Link At(int number) => Head.Line.First(block => block.Number == number);

    public string Answer(RpcCall call) => Answer(call, Head);

    /// <summary>Answers as a server whose newest block is <paramref name="head"/>, and that cuts a range short without a word.</summary>
    public string Answer(RpcCall call, Link head)
    {
        if (call.Method == "eth_getBlockByNumber")
        {
            var number = call.Params[0].GetString() == "latest" ? head.Number : Quantity(call.Params[0]);
            return call.Result(HeaderOf(head.Line.FirstOrDefault(block => block.Number == number)));
        }

        if (call.Method == "eth_getBlockByHash")
            return call.Result(HeaderOf(Find(call.Params[0], head)));
        if (call.Method != "eth_getLogs")
            return call.Error(-32601, "no such method");
        var filter = call.Params[0];
        if (filter.TryGetProperty("blockHash", out var hash))
            return Find(hash, head) is { } one ? call.Result(LogsOf([one])) : call.Error(-32000, "unknown block");
        var (from, to) = (Quantity(filter.GetProperty("fromBlock")), Quantity(filter.GetProperty("toBlock")));
        return call.Result(LogsOf(head.Line.Where(block => block.Number >= from && block.Number <= to).Reverse()));
    }

    private static int Quantity(JsonElement text) => (int)Hex.ToQuantity(text.GetString()!);

    private static string HeaderOf(Link? block) => block is null ? "null" : $$"""
        {"number":"0x{{block.Number:x}}","hash":"{{block.Hash}}","parentHash":"{{block.Parent?.Hash ?? $"{default(EthHash)}"}}",
        "timestamp":"0x{{block.Serial:x}}","gasLimit":"0x1","gasUsed":"0x0"}
        """;

    private void Add(Link? parent, int[] logs)
    {
        Head = new Link(parent, parent is null ? 0 : parent.Number + 1, _byHash.Count + 1, logs);
        _byHash[Head.Hash] = Head;
    }

    private Link? Find(JsonElement hash, Link head) =>
        _byHash.GetValueOrDefault(hash.GetString()!) is { } block
        && (KeepsOrphans ? block.Serial <= head.Serial : head.Line.Contains(block))
            ? block
            : null;

    private string LogsOf(IEnumerable<Link> blocks)
    {
        var logs = string.Join(',', blocks.SelectMany(block => block.Logs.Select((number, i) => $$"""
            {"address":"{{EthAddress.Zero}}","topics":[],"data":"0x{{number:x8}}","blockNumber":"0x{{block.Number:x}}",
            "blockHash":"{{block.Hash}}","transactionHash":"0x{{number:x64}}","transactionIndex":"0x{{i:x}}",
            "logIndex":"0x{{(NumbersPerTransaction ? 0 : i):x}}"}
            """)));
        return logs.Length == 0 ? NoLogs : $"[{logs}]";
    }

    /// <summary>A block. Its serial number says when it was made, and serves as its hash and its timestamp.</summary>
    public sealed class Link(Link? parent, int number, int serial, int[] logs)
    {
        public Link? Parent => parent;

        public int Number => number;

        public int Serial => serial;

        public int[] Logs => logs;

        public string Hash => $"0x{serial:x64}";

        /// <summary>It and its ancestors.</summary>
        public IEnumerable<Link> Line
        {
            get
            {
                for (var block = this; block is not null; block = block.Parent)
                    yield return block;
            }
        }
    }
}
