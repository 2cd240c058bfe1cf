using System.Text;
using ProcessLib.Databases;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// <c>chain:app-store:sys</c>: which packages are published. Anyone can list any URL, so one is fetched only when the owner asks for
/// the listing, or has its package update itself.
/// </summary>
internal sealed class ListingsProcess(ProcessApp app, ChainOptions options)
{
    public const string NoPackage = nameof(NoPackage);

    private const int MostListings = 1000;
    private const int Readers = 8;
    private const int MostNoteBytes = 2048;

    // A list comes with what there is by then.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly EthProvider _chain = app.Process.Eth.Chain(options.ChainId);

    // All are by the hash of the package's entry. One is changed from a log that names it until it is next read.
    private readonly AppDictionary<EthHash, Listing> _listings = app.Dictionary<EthHash, Listing>($"listings_{options.ChainId}");
    private readonly AppDictionary<EthHash, bool> _changed = app.Dictionary<EthHash, bool>($"changed_{options.ChainId}");
    private readonly AppDictionary<EthHash, PackageId> _updating = app.Dictionary<EthHash, PackageId>($"updating_{options.ChainId}");
    private readonly AppDictionary<ulong, LogPosition> _positions = app.Dictionary<ulong, LogPosition>("positions");

    private Task? _catchingUp;
    private long _logs;

    public static ProcessId Id { get; } = new("chain", StorePackage.Id);

    public void SetUp()
    {
        app.Handle<ChainRequest, ChainResponse>(async request =>
        {
            try
            {
                return request switch
                {
                    ChainRequest.GetApp(var package) => new ChainResponse.GetApp(await FindAsync(package)),
                    ChainRequest.GetApps => new ChainResponse.GetApps(await ListAsync()),
                    ChainRequest.StartAutoUpdate(var package) => await StartUpdatingAsync(package),
                    ChainRequest.StopAutoUpdate(var package) => StopUpdating(package),
                    _ => new ChainResponse.GetOurApps(
                        (await ListAsync()).FindAll(one => one.PackageId.Publisher == app.Process.Address.Node)),
                };
            }
            catch (EthException e)
            {
                return new ChainResponse.Err($"The chain cannot be read. {e.Message}");
            }
        });
        app.RunInBackground(FollowAsync);
    }

    private static EthHash HashOf(PackageId package) => Hypermap.Namehash(ChainNames.EntryOf(package));

    private static string TextOf(byte[] note) => Encoding.UTF8.GetString(note.AsSpan(0, Math.Min(note.Length, MostNoteBytes)));

    private async Task FollowAsync(CancellationToken stopping)
    {
        var filter = new Hypermap(_chain).Filter(HypermapKind.Note, ChainNames.ListingLabels) with { FromBlock = options.FirstBlock };

        // Few blocks have such a log, so it asks for as many as the provider will take.
        var from = new FollowOptions { After = _positions.TryGetValue(_chain.ChainId, out var last) ? last : null, MaxRange = 1 << 26 };
        await foreach (var log in _chain.FollowLogsAsync(filter, from).WithCancellation(stopping))
        {
            _logs++;
            _positions[_chain.ChainId] = log.Position!.Value;
            if (Hypermap.Decode(log) is not { Parent: var entry })
                continue;
            _changed[entry] = true;
            if (_updating.TryGetValue(entry, out var package))
                app.Process.Send<StoreRequest>(app.Process.Local(StoreProcess.Id), new StoreRequest.Changed(package));
        }
    }

    private async Task<Listing?> FindAsync(PackageId package)
    {
        if (!ChainNames.CanList(package))
            return null;
        try
        {
            return Marked(await ReadAsync(package));
        }
        catch (EthException) when (_listings.TryGetValue(HashOf(package), out var known))
        {
            return Marked(known);
        }
    }

    private async Task<List<Listing>> ListAsync()
    {
        await app.Process.WaitAsync(_catchingUp is { IsCompleted: false } ? _catchingUp : _catchingUp = app.Share(CatchUpAsync), Patience);
        return [.. _listings.Values.Select(Marked).OfType<Listing>().OrderBy(one => one.PackageId.ToString(), StringComparer.Ordinal)];
    }

    private Listing? Marked(Listing? listing) =>
        listing is null ? null : listing with { AutoUpdate = _updating.ContainsKey(HashOf(listing.PackageId)) };

    /// <summary>Reads those that have changed, and then tries again for the metadata that is missing.</summary>
    private async Task CatchUpAsync()
    {
        var wanted = new Queue<EthHash>(_changed.Keys.Union(_listings.Where(pair => pair.Value.Metadata is null).Select(pair => pair.Key)));
        await Task.WhenAll(Enumerable.Range(0, Readers).Select(async _ =>
        {
            try
            {
                while (wanted.TryDequeue(out var entry))
                {
                    if ((_listings.GetValueOrDefault(entry)?.PackageId ?? await NameAsync(entry)) is { } package)
                        await ReadAsync(package);
                }
            }
            catch (Exception e) when (e is EthException or SendException)
            {
                app.Process.Print($"the list of apps may be out of date: {e.Message}", verbosity: 1);
            }
        }));
    }

    private async Task<PackageId?> NameAsync(EthHash entry)
    {
        var map = new Hypermap(_chain);
        var name = await map.FindNameAsync(entry);
        if (name?.Split('.', 2) is [var first, var rest] && new PackageId(first, rest) is var package && ChainNames.CanList(package))
            return package;

        // An indexer also gives no name when it cannot reach the chain, or has yet to catch up.
        if (name is not null || (await map.Get(entry).ReadAsync()).Account == EthAddress.Zero)
            _changed.Remove(entry);
        return null;
    }

    private async Task<Listing?> ReadAsync(PackageId package)
    {
        var (entry, logs) = (HashOf(package), _logs);
        var (block, name, notes) = await Multicall.ReadAsync(_chain, ChainNames.EntryOf(package), ChainNames.ListingLabels);
        var listing = notes.Any(note => note.Length > 0) ? new Listing(package, name.Account, TextOf(notes[1]), TextOf(notes[0])) : null;
        if (listing is not null)
        {
            listing = _listings.GetValueOrDefault(entry) is { Metadata: { } metadata } old && old.MetadataHash == listing.MetadataHash
                ? listing with { Metadata = metadata }
                : await MetadataFetch.RunAsync(app.Process, listing);
        }

        if (listing is null)
            _listings.Remove(entry);
        else if (_listings.ContainsKey(entry) || _updating.ContainsKey(entry) || _listings.Count < MostListings)
            _listings[entry] = listing;

        // What a lagging provider gave, or a log has overtaken, is read again next time.
        if (logs == _logs && (!_positions.TryGetValue(_chain.ChainId, out var last) || last.Removed || block >= last.BlockNumber))
            _changed.Remove(entry);
        else
            _changed[entry] = true;
        return listing;
    }

    private async Task<ChainResponse> StartUpdatingAsync(PackageId package)
    {
        if (await FindAsync(package) is null)
            return new ChainResponse.Err(NoPackage);
        _updating[HashOf(package)] = package;
        return new ChainResponse.AutoUpdateStarted();
    }

    private ChainResponse StopUpdating(PackageId package) => _updating.Remove(HashOf(package)) || _listings.ContainsKey(HashOf(package))
        ? new ChainResponse.AutoUpdateStopped()
        : new ChainResponse.Err(NoPackage);
}
