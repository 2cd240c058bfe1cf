using System.Text;

namespace ProcessLib.Databases;

/// <summary>What a process may do with a database. Write does not imply read.</summary>
[Flags]
public enum DatabaseAccess
{
    /// <summary>Get values, or query.</summary>
    Read = 1,

    /// <summary>Change it.</summary>
    Write = 2,

    /// <summary>Both.</summary>
    ReadWrite = Read | Write,
}

/// <summary>The capabilities of DB-5.</summary>
internal static class DatabaseCapabilities
{
    public static Capability Read(Address service, PackageId package, string name) => Of(service, "read", package, name);

    public static Capability Write(Address service, PackageId package, string name) => Of(service, "write", package, name);

    private static Capability Of(Address service, string kind, PackageId package, string name) =>
        new(service, Encoding.UTF8.GetString(Json.Serialize(new Params(kind, (package, name)))));

    [Wire]
    internal sealed record Params(string Kind, (PackageId, string) DbKey);
}
