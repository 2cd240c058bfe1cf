namespace ProcessLib.Databases;

/// <summary>Names a key-value store or a SQLite database. It holds nothing open, so there is nothing to close.</summary>
public abstract class Database
{
    private protected Database(DatabaseClient client, PackageId package, string name)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(name);
        if (!IsValidName(name))
            throw new ArgumentException("'" + name + "' cannot name a database. Give 1 to 255 characters, with no slash.", nameof(name));
        (Client, Package, Name) = (client, package, name);
    }

    /// <summary>The package that owns it.</summary>
    public PackageId Package { get; }

    /// <summary>Its name in that package.</summary>
    public string Name { get; }

    internal DatabaseClient Client { get; }

    /// <summary>
    /// Its capabilities, to attach to a message or give to a child. The receiver saves them, and then calls <c>Attach</c>.
    /// </summary>
    public IReadOnlyList<Capability> GetCapabilities(DatabaseAccess access)
    {
        var capabilities = new List<Capability>();
        if ((access & DatabaseAccess.Read) != 0)
            capabilities.Add(DatabaseCapabilities.Read(Client.Service, Package, Name));
        if ((access & DatabaseAccess.Write) != 0)
            capabilities.Add(DatabaseCapabilities.Write(Client.Service, Package, Name));
        return capabilities;
    }

    /// <summary>Deletes all that is in it, tables too. It stays usable. Only its own package may do this.</summary>
    public void Clear() => Do(new DatabaseAction.RemoveDb(), null, CallMode.Blocking).Now();

    /// <inheritdoc cref="Clear"/>
    public Task ClearAsync(CancellationToken cancellationToken = default) =>
        Do(new DatabaseAction.RemoveDb(), null, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The rule of DB-12, and a bound on the length.</summary>
    internal static bool IsValidName(string name) =>
        name is not ("" or "." or "..") && name.Length <= 255 && name.AsSpan().IndexOfAny('/', '\\', '\0') < 0;

    internal ValueTask<(DatabaseResponse Response, ReadOnlyMemory<byte> Data)> Call(DatabaseAction action, Blob? blob, CallMode mode) =>
        Client.Call(new DatabaseRequest(Package, Name, action), blob, mode);

    internal async ValueTask Do(DatabaseAction action, Blob? blob, CallMode mode) => await Call(action, blob, mode);
}
