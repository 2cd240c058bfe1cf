namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The functions of <c>standard</c> over Wasmtime's component values.</summary>
internal static class GeneralStandard
{
    private delegate void Command(IProcessHost host, GeneralValues values, ReadOnlySpan<Value> arguments);

    private delegate Value Query(IProcessHost host, GeneralValues values, ReadOnlySpan<Value> arguments);

    public static GeneralFunction Find(string name, WitGeneration generation)
    {
        GeneralFunction Gives(int count, Query query) => (store, arguments) =>
            arguments.Length == count ? query(store.Host, new GeneralValues(store.Limits, generation), arguments) : throw Value.Mismatch();

        GeneralFunction Does(int count, Command command) => (store, arguments) =>
        {
            command(
                store.Host, new GeneralValues(store.Limits, generation), arguments.Length == count ? arguments : throw Value.Mismatch());
            return null;
        };

        return name switch
        {
            "print-to-terminal" => Does(2, (host, values, given) => host.PrintToTerminal(given[0].AsU8, values.ReadString(given[1]))),
            "our" => Gives(0, (host, _, _) => GeneralValues.Of(host.Our())),
            "get-on-exit" => Gives(0, (host, _, _) => GeneralValues.Of(host.GetOnExit())),
            "set-on-exit" => Does(1, (host, values, given) => host.SetOnExit(values.ReadOnExit(given[0]))),
            "get-state" => Gives(0, (host, _, _) => GeneralValues.Of(host.GetState() ?? default(ReadOnlyMemory<byte>?))),
            "set-state" => Does(1, (host, values, given) => host.SetState(values.ReadBytes(given[0]))),
            "clear-state" => Does(0, (host, _, _) => host.ClearState()),
            "spawn" => Gives(6, Spawn),
            "save-capabilities" => Does(1, (host, values, given) => host.SaveCapabilities(values.ReadCapabilities(given[0]))),
            "drop-capabilities" => Does(1, (host, values, given) => host.DropCapabilities(values.ReadCapabilities(given[0]))),
            "our-capabilities" => Gives(0, (host, _, _) => GeneralValues.Of(host.OurCapabilities())),
            "receive" => Gives(0, (host, values, _) => values.Outcome(host.Receive(), withContext: true)),
            "has-blob" => Gives(0, (host, _, _) => Value.Bool(host.HasBlob())),
            "get-blob" => Gives(0, (host, _, _) => GeneralValues.Of(host.GetBlob())),
            "last-blob" => Gives(0, (host, _, _) => GeneralValues.Of(host.LastBlob())),
            "send-request" =>
                Does(4, (host, values, given) => host.SendRequest(values.ReadRequest(given[0], given[1], given[2], given[3]))),
            "send-requests" => Does(1, (host, values, given) =>
                host.SendRequests(values.ReadList(given[0], item => values.ReadRequest(item[0], item[1], item[2], item[3])))),
            "send-response" => Does(2, (host, values, given) => host.SendResponse(values.ReadResponse(given[0], given[1]))),
            "send-and-await-response" => Gives(3, (host, values, given) =>
                values.Outcome(host.SendAndAwaitResponse(values.ReadRequest(given[0], given[1], null, given[2])), withContext: false)),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
    }

    private static Value Spawn(IProcessHost host, GeneralValues values, ReadOnlySpan<Value> given)
    {
        var options = new SpawnOptions(values.ReadString(given[1]))
        {
            Name = values.ReadOptionalString(given[0]),
            OnExit = values.ReadOnExit(given[2]),
            Capabilities = values.ReadCapabilities(given[3]),
            Grants = values.ReadList(given[4], values.ReadGrant),
            IsPublic = given[5].AsBool,
        };
        return host.Spawn(options, out var error) is { } child
            ? Value.Ok(GeneralValues.Of(child))
            : Value.Error(Value.Enum(error == SpawnError.NameTaken ? "name-taken" : "no-file-at-path"));
    }
}
