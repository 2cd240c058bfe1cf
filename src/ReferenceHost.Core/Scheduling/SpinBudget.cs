namespace ProcessLib.ReferenceHost;

/// <summary>How long to spin for something before waiting properly. It shrinks while spinning does not pay.</summary>
/// <param name="most">The longest, in spins of about 40 ns.</param>
internal struct SpinBudget(int most)
{
    private const int LossesBetweenTrials = 128;

    private int _spins = 64;
    private int _losses;

    // Two partners that both sleep never see a quick reply, so now and then one tries a full spin again.
    public readonly int Spins => Environment.ProcessorCount == 1 ? 0 : _losses >= LossesBetweenTrials ? most : _spins;

    public void Win()
    {
        if (_spins != most)
            (_spins, _losses) = (most, 0);
    }

    public void Lose() => (_spins, _losses) = (_spins / 2, _losses >= LossesBetweenTrials ? 0 : _losses + 1);
}
