using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>
/// Makes the chain list a node's key and routing. It starts from what the chain has, so it can be run again at any point.
/// </summary>
internal sealed class Registration(Registry registry, Signer signer, Screen screen, CancellationToken stopping)
{
    // Of the minter of .os names (REG-3).
    private const int ShortestCommittedLabel = 9;

    // A mint cannot be estimated before its commitment has aged. It takes about two thirds of this.
    private const ulong MintGas = 1_000_000;

    private static readonly TimeSpan LongestAging = TimeSpan.FromMinutes(2);

    public required bool IsAgreed { get; init; }

    /// <summary>Gives false if the calls were only printed.</summary>
    /// <exception cref="KitException">It cannot be done, or the user declined.</exception>
    public async Task<bool> RunAsync(string name, NodeRouting routing, HomeKeys keys)
    {
        foreach (var router in routing.Routers)
        {
            if (NodeNotes.Read((await registry.ReadAsync(router, NodeNotes.Labels)).Notes) is { Key: "" } or { Direct: null })
                throw new KitException($"{router} cannot be a router: the chain lists no key and address for it. Check the name.");
        }

        var wanted = new NodeNotes(
            keys.Chosen.PublicKey[2..],
            routing.Ip is null ? null : routing,
            [.. routing.Routers.Select(Hypermap.Namehash)]);
        var (entry, listed) = await registry.ReadAsync(name, NodeNotes.Labels);
        if (entry is not null && listed.Zip(wanted.Write()).All(note => note.First.AsSpan().SequenceEqual(note.Second)))
            return true;

        var steps = await PlanAsync(name, entry, wanted.Write());
        var isOtherKey = NodeNotes.Read(listed).Key is { Length: > 0 } old && old != wanted.Key;
        screen.Say(
            $"{name} will be listed as {routing}, with the key {keys.Chosen.PublicKey}." +
            (isOtherKey ? "\nIt has another key now. A node that runs with that one will be cut off." : ""));
        if (!signer.HasKey)
        {
            keys.Prepare(routing.Routers);
            steps.ForEach(step => signer.Print(registry.Chain, step.Purpose, step.Call));
            return false;
        }

        List<TransactionRequest> quoted = [];
        foreach (var step in steps)
            quoted.Add(await signer.QuoteAsync(registry.Chain, step.Purpose, step.Call));
        if (!IsAgreed && !await screen.ConfirmAsync(quoted.Count == 1 ? "Send it?" : "Send them?", stopping))
            throw new KitException("Nothing was sent. To agree without being asked, add --yes.");
        keys.Prepare(routing.Routers);
        foreach (var (index, transaction) in quoted.Index())
        {
            if (index > 0)
                await screen.StepAsync("Waiting until the reservation is old enough", null, () => WaitUntilTakenAsync(transaction));
            await signer.SendAsync(registry.Chain, transaction);
        }

        return true;
    }

    private async Task<List<Step>> PlanAsync(string name, HypermapEntry? entry, byte[][] notes)
    {
        if (entry is not null)
        {
            return entry.Owner == signer.Address
                ? [new($"change the notes of {name}", registry.WriteNotes(entry.Account, NodeNotes.Labels, notes))]
                : throw new KitException(
                    $"{name} belongs to {entry.Owner}, not to {signer.Address}. Sign as its owner, or choose another name.");
        }

        var (label, parentName) = (name[..name.IndexOf('.')], name[(name.IndexOf('.') + 1)..]);
        var parent = (await registry.ReadAsync(parentName)).Entry
            ?? throw new KitException($"The chain has no {parentName} for {name} to go under. Choose a name such as {label}.os.");
        var mint = registry.Mint(parent, label, signer.Address, NodeNotes.Labels, notes);
        var commit = registry.Commit(parent, label, signer.Address);
        if (await registry.WouldSucceedAsync(mint, signer.Address))
            return [new($"mint {name}", mint)];
        if (!await registry.WouldSucceedAsync(commit, signer.Address))
        {
            throw new KitException(
                $"{parentName} does not let {signer.Address} mint {name}. Sign as its owner, {parent.Owner}, or choose another name. " +
                "If you have just reserved this one, wait half a minute.");
        }

        if (label.Length < ShortestCommittedLabel)
            throw new KitException($"A name under {parentName} needs at least {ShortestCommittedLabel} characters before the dot.");
        var later = mint.Transaction with { Gas = MintGas };
        return [new($"reserve {name}", commit), new("mint it, between 20 seconds and 10 minutes later", later)];
    }

    private async Task WaitUntilTakenAsync(TransactionRequest mint)
    {
        var (time, call) = (registry.Process.Time, new TransactionRequest { To = mint.To, Data = mint.Data });
        for (var began = time.GetTimestamp(); !await registry.WouldSucceedAsync(call, signer.Address);)
        {
            if (time.GetElapsedTime(began) > LongestAging)
                throw new KitException("The name is reserved, but its mint is still refused. Run the same command again.");
            await registry.Process.SleepAsync(TimeSpan.FromSeconds(1), stopping);
        }
    }

    private sealed record Step(string Purpose, TransactionRequest Call);
}
