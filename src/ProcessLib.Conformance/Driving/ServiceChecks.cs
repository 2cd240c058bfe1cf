using System.Collections.Concurrent;

namespace ProcessLib.Conformance;

/// <summary>Asks each service of a node one harmless thing before the first case uses it. Any answer will do, even an error.</summary>
internal sealed class ServiceChecks(NodeLink node)
{
    private const string NoDatabase =
        """{"package_id":{"package_name":"conformance","publisher_node":"suite.test"},"db":"none","action":""";

    private static readonly Dictionary<string, Bytes> Questions = new()
    {
        [KernelId] = $$$"""{"Debug":{"Process":"{{{Hub.Id}}}"}}""",
        [StateId] = $$"""{"GetState":"{{Hub.Id}}"}""",
        [TimerId] = """{"SetTimer":1}""",
        [VfsId] = $$"""{"path":"/{{NodeLink.MainPackage}}/pkg","action":"ReadDir"}""",
        [KvId] = NoDatabase + """{"Get":[1]}}""",
        [SqliteId] = NoDatabase + """{"Query":"SELECT 1"}}""",
        [ServerId] = """{"Unbind":{"path":"/never"}}""",
        [ClientId] = """{"Http":{"method":"GET","version":null,"url":"no","headers":{}}}""",
        [EthId] = """{"Request":{"chain_id":8999999999,"method":"eth_blockNumber","params":[]}}""",
        [NetId] = new Variables().Packed("'GetPeers'"),
        [HomepageId] = "\"GetApps\"",
    };

    private readonly ConcurrentDictionary<string, Lazy<Task<string?>>> _failures = new();
    private readonly ConcurrentDictionary<string, ConformanceCase> _blamed = new();

    /// <summary>Ends a case that would message a service which does not answer. The first such case fails, and the rest skip.</summary>
    public async Task RequireAsync(string target, ConformanceCase subject, TimeSpan patience, CancellationToken cancellationToken)
    {
        var service = target.StartsWith(node.Name + "@", StringComparison.Ordinal) ? target[(node.Name.Length + 1)..] : target;
        if (!Questions.ContainsKey(service)
            || await _failures.GetOrAdd(service, _ => new(() => AskAsync(service, patience))).Value.WaitAsync(cancellationToken)
                is not { } failure)
            return;
        var first = _blamed.GetOrAdd(service, subject);
        throw first == subject
            ? new MissingServiceException($"{service} does not answer, so the other cases that need it are skipped.{failure}")
            : Trial.Skip($"It needs {service}, which does not answer: see {first}.");
    }

    private Task<string?> AskAsync(string service, TimeSpan patience)
    {
        // The state module is closed to apps (STA-4).
        var (question, byRpc) = (Questions[service], service == StateId);
        var sent = $"{Variables.Show(question)}, {(byRpc ? "by RPC" : "from a process that may message it")}";
        return new Checkpoint(sent, "any response", patience).RunAsync(async token =>
        {
            var outcome = await (byRpc
                ? node.Rpc.CallAsync(service, question.Text, null, token)
                : node.AskAsWitnessAsync(service, question, token));
            return outcome.Kind == "response" ? null : $"the send error {outcome.Kind}, as for a process that does not exist";
        }, CancellationToken.None);
    }
}

/// <summary>Not a <see cref="ConformanceException"/>, after which a case may try again.</summary>
internal sealed class MissingServiceException(string message) : Exception(message);
