namespace ProcessLib.Testing;

/// <summary>
/// A chance for a fault: the nth of its kind at one process or link. It names the same moment in a run with fewer faults.
/// </summary>
internal readonly record struct FaultId(Faults Kind, string Site, int Number);

/// <summary>
/// Decides which chances become faults. They come with what the apps do and not by the clock, as the moments that matter are short, and
/// most of the time nothing happens.
/// </summary>
/// <param name="seed">The seed.</param>
/// <param name="only">The faults to repeat, or null to let the seed choose.</param>
internal sealed class FaultPlan(int seed, IReadOnlyCollection<FaultId>? only)
{
    // More would keep most runs from getting anywhere, and make each failure slow to shrink.
    private const int MostFaults = 8;

    private readonly Dictionary<(Faults Kind, string Site), Site> _sites = [];

    public Faults Allowed { get; set; } = Faults.All;

    /// <summary>How many steps of the test's set-up are under way. No fault strikes during one.</summary>
    public int SetUps { get; set; }

    public List<FaultId> Struck { get; } = [];

    /// <summary>Counts a chance. If it strikes, gives the dice for its details.</summary>
    public Dice? Try(Faults kind, string site)
    {
        if ((Allowed & kind) == 0 || SetUps > 0)
            return null;
        if (!_sites.TryGetValue((kind, site), out var chances))
            _sites[(kind, site)] = chances = new(new Dice(seed, $"{kind} at {site}"), RarityOf(kind));

        var id = new FaultId(kind, site, ++chances.Count);
        if (!(only?.Contains(id) ?? (chances.Rarity > 0 && chances.Dice.OneIn(chances.Rarity) && Struck.Count < MostFaults)))
            return null;
        Struck.Add(id);
        return new Dice(seed, $"{kind} {id.Number} at {site}");
    }

    /// <summary>
    /// Each seed leaves some kinds out, and has the others at rates of its own. So some runs have one late fault, and some many of a kind.
    /// </summary>
    private int RarityOf(Faults kind)
    {
        var dice = new Dice(seed, $"rate of {kind}");
        var isOfLinks = kind is Faults.Cuts or Faults.LostResponses;
        return Allowed != kind && dice.OneIn(3) ? 0 : (int)(isOfLinks ? dice.Spread(3, 200) : dice.Spread(8, 2048));
    }

    private sealed record Site(Dice Dice, int Rarity)
    {
        public int Count { get; set; }
    }
}
