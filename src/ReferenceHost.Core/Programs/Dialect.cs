namespace ProcessLib.ReferenceHost;

/// <summary>The names and message bodies that a process expects of its node. They changed with the runtime's releases.</summary>
[Wire]
public enum Dialect
{
    /// <summary>Hyperdrive 1.x, which the node's services speak. Nothing is translated.</summary>
    [WireName("hyperware")]
    Hyperware,

    /// <summary>Kinode 0.10 and 1.0, which differ only in Ethereum's configuration and errors.</summary>
    [WireName("kinode-1.0")]
    Kinode1,

    /// <summary>Kinode 0.8 and 0.9: names with underscores, and older bodies for most services.</summary>
    [WireName("kinode-0.9")]
    Kinode09,

    /// <summary>Kinode 0.7: as 0.9, with BLAKE3 file hashes and an older form of a node's identity.</summary>
    [WireName("kinode-0.7")]
    Kinode07,
}

internal static class Dialects
{
    extension(Dialect dialect)
    {
        /// <summary>
        /// Whether it is older than Kinode 0.10, which renamed the services, changed their bodies and began to check ids.
        /// </summary>
        public bool IsEarly => dialect is Dialect.Kinode09 or Dialect.Kinode07;
    }

    public static Dialect Checked(Dialect dialect) =>
        Enum.IsDefined(dialect)
            ? dialect
            : throw new ArgumentOutOfRangeException(nameof(dialect), dialect, $"Give a member of {nameof(Dialect)}.");
}
