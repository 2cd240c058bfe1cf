namespace ProcessLib.ReferenceHost;

/// <summary>Charges packages for the threads that services start for their requests.</summary>
internal static class ServiceCpu
{
    // The work may hold a database, and must soon look again whether it is still wanted. What it owes stays owed.
    private static readonly TimeSpan LongestSleep = TimeSpan.FromMilliseconds(250);

    [ThreadStatic]
    private static TimeSpan? _charged;

    /// <summary>Called first on such a thread. On any other, the time is a component's already, or not one package's.</summary>
    public static void Begin() => _charged = TimeSpan.Zero;

    public static void Charge(AccountBook accounts, PackageId package)
    {
        if (_charged is not { } before || accounts.Find(package) is not { } account)
            return;
        _charged = ThreadCpu.Now();
        if (account.ChargeCpu(_charged.Value - before) is { TotalMilliseconds: >= 1 } wait)
            Thread.Sleep(wait < LongestSleep ? wait : LongestSleep);
    }
}
