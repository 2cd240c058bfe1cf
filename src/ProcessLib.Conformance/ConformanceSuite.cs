namespace ProcessLib.Conformance;

/// <summary>The cases, and the rules that have none.</summary>
public static class ConformanceSuite
{
    /// <summary>Every case, area by area.</summary>
    public static IReadOnlyList<ConformanceCase> Cases { get; } = Number(
        ("kernel", [.. MessageCases.All, .. CapabilityCases.All, .. LifeCases.All, .. ModuleCases.All]),
        ("packages", [.. RpcCases.All, .. InstallCases.All, .. HomepageCases.All]),
        ("scripts", ScriptCases.All),
        ("vfs", [.. FileAccessCases.All, .. FileActionCases.All]),
        ("http", [.. RouteCases.All, .. LoginCases.All, .. SocketCases.All, .. ClientCases.All]),
        ("eth", [.. CallCases.All, .. ProviderCases.All]),
        ("databases", [.. KeyValueCases.All, .. SqliteCases.All]),
        ("net", [.. NetCases.All, .. ProtocolCases.All]));

    /// <summary>The rules that no case checks, each with the reason.</summary>
    public static IReadOnlyDictionary<string, string> UncheckedRules { get; } = new (string Rules, string Reason)[]
    {
        ("EXIT-8 ETH-25 ETH-26 ETH-27", "It shows only at a boot, or in the node's home folder."),
        ("PRN-1 PRN-2 PRN-3", "Prints go only to the node's own console and log."),
        ("TRM-2 TRM-3 TRM-5 PKG-4", "Only the node's own console can type a line."),
        ("STA-3", "It needs the node's storage to fail."),
        ("WIT-2 WIT-3 VFS-56", "It needs a component of another generation, or one that uses WASI directly."),
        ("HTTP-5", "It needs a process with an invalid id, which the kernel does not start."),
        ("NET-8", "It needs the node's signature over another node's address, which the node never gives."),
        ("ETH-13 ETH-14 ETH-29 CON-4 CON-5", "It takes minutes to show, or a load that would disturb the node's other users."),
        ("HSK-5 RTR-1 RTR-2 RTR-3 RTR-4 RTR-5 RTR-6 RTR-7", "It needs a node that was started as a router, or behind one."),
        (
            "HNS-1 HNS-2 HNS-3 HNS-4 HNS-5 FAK-1 FAK-2 FAK-3 FAK-4",
            "It is about how a node is registered and finds others, which is set when it starts."),
        ("TST-1 TST-2 TST-3 TST-4 TST-5 TST-6", "It belongs to the test runner, whose tester only fake nodes have."),
        (
            "PKG-5 PKG-6 KIT-1 TPL-1 TPL-2 TPL-3 TPL-4 TPL-5 TPL-6 TPL-7",
            "It is about the development tool and its templates, not the node."),
        ("API-1 API-2 API-3 KV-5 HTTP-44 LOG-1 LOG-2 LOG-3 LOG-4", "It is about a library or a convention between apps, not the node."),
        (
            "HYP-1 HYP-2 HYP-3 HYP-4 HYP-5 HYP-6 HYP-7 HYP-8 HYP-9 HYP-10 HYP-11",
            "It is about the app framework, which runs inside a process."),
        (
            "ETH-35 ETH-36 ETH-37 ETH-38 ETH-39 ETH-40 ETH-41 ETH-42",
            "It is about the Hypermap client or the signer, which run inside a process."),
        ("ENC-3", "It gives examples of other rules."),
    }.SelectMany(group => group.Rules.Split(' ').Select(rule => (rule, group.Reason))).ToDictionary().AsReadOnly();

    private static List<ConformanceCase> Number(params (string Area, ConformanceCase[] Cases)[] areas)
    {
        List<ConformanceCase> all = [];
        foreach (var (area, cases) in areas)
        {
            foreach (var each in cases)
            {
                all.Add(each);
                (each.Area, each.Number) = (area, all.Count);
            }
        }

        return all;
    }
}
