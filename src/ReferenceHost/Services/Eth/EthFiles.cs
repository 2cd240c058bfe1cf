using System.Text.Json;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The two files of the settings (ETH-25, ETH-26). People edit them, so they are read leniently, and one with a mistake is never
/// overwritten.
/// </summary>
internal sealed class EthFiles(ServiceContext node)
{
    private const string Providers = ".eth_providers";
    private const string Access = ".eth_access_settings";
    private const string ProviderExample = """{"chain_id":8453,"trusted":false,"provider":{"RpcUrl":{"url":"wss://rpc.example"}}}""";

    private readonly HashSet<string> _flawed = [];

    public List<ProviderConfig> ReadProviders() => Read(Providers, root =>
    {
        if (root.Value.ValueKind == JsonValueKind.Array)
            return root.AsList("a list", ReadProvider);
        root.Report($"this is not a list. Write [{ProviderExample}].");
        return null;
    }) ?? [];

    public EthAccess? ReadAccess() => Read(Access, root =>
    {
        // A misspelt name would deny nobody, so the node stays private instead.
        var access = Convert<EthAccess>(root, """{"public":false,"allow":["friend.os"],"deny":[]}""");
        if (access?.Allow.Concat(access.Deny).FirstOrDefault(name => !IdSyntax.IsValidNode(name)) is not { } wrong)
            return access;
        root.Report($"'{wrong}' is not a node's name. Use lower-case letters, digits, '-' and '.'.");
        return null;
    });

    public void WriteProviders(List<ProviderConfig> providers) => Write(Providers, Json.Serialize(providers));

    public void WriteAccess(EthAccess access) => Write(Access, Json.Serialize(access));

    private static ProviderConfig? ReadProvider(JsonField entry)
    {
        var config = Convert<ProviderConfig>(entry, ProviderExample);
        if (config?.Provider.FindProblem() is not { } problem)
            return config;
        entry.Report(problem);
        return null;
    }

    private static T? Convert<[WireType] T>(JsonField field, string example)
        where T : class
    {
        try
        {
            return Json.Deserialize<T>(JsonFile.Write(field.Value, indented: false));
        }
        catch (JsonException e)
        {
            // The exception's message may quote a credential.
            field.Report($"something is wrong or missing at {e.Path}. Write it like {example}.");
            return null;
        }
    }

    private T? Read<T>(string name, Func<JsonField, T?> read)
        where T : class
    {
        var path = Path.Combine(node.Home, name);
        if (!File.Exists(path))
            return null;
        var problems = new List<PackageProblem>();
        T? value = null;
        try
        {
            value = JsonFile.Parse(path, File.ReadAllBytes(path), problems) is { } root ? read(root) : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            problems.Add(new(path, null, null, e.Message));
        }

        foreach (var problem in problems)
        {
            _flawed.Add(name);
            node.Print($"left out: {problem}");
        }

        return value;
    }

    private void Write(string name, byte[] json)
    {
        var path = Path.Combine(node.Home, name);
        try
        {
            if (_flawed.Contains(name) && File.Exists(path))
            {
                File.Move(path, path + ".bad", overwrite: true);
                node.Print($"{path} had a mistake, and is kept as {name}.bad.");
            }

            _flawed.Remove(name);
            PrivateFile.Replace(path, JsonFile.Indent(json));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            node.Print($"cannot save {path}, so the change lasts only until the node stops: {e.Message}");
        }
    }
}
