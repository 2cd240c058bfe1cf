namespace ProcessLib.Kit;

/// <summary>
/// A home's keyfile during a registration. A key is on disk before the chain hears of it, and one that it replaces stays until the
/// chain has the new one, and is then kept under another name. So whatever fails, the key that the chain lists is there.
/// </summary>
internal sealed class HomeKeys(string home, string name)
{
    private const int ShortestPassword = 8;

    private string _password = "";
    private Keyfile? _current;
    private Keyfile? _next;

    public string CurrentPath => Path.Combine(home, Keyfile.FileName);

    /// <summary>The key to register, which <see cref="Prepare"/> makes if there is none.</summary>
    public Keyfile Chosen { get; private set; } = null!;

    private string NextPath => NextPathIn(home);

    public static string NextPathIn(string home) => Path.Combine(home, Keyfile.FileName + ".next");

    /// <summary>Opens what the home has, and chooses the key. It writes nothing.</summary>
    public async Task OpenAsync(bool wantsNewKey, string? passwordFile, Screen screen, CancellationToken stopping)
    {
        var isNew = !File.Exists(CurrentPath) && !File.Exists(NextPath);
        _password = await screen.PasswordAsync(isNew ? $"a new password for {name}" : $"the password of {name}", passwordFile, stopping);
        if (isNew && _password.Length < ShortestPassword)
            throw new KitException($"Choose a password of at least {ShortestPassword} characters. It guards the node's key and its login.");
        if (isNew && passwordFile is null && screen.HasKeyboard && await screen.PasswordAsync("it again", null, stopping) != _password)
            throw new KitException("The two passwords differ. Nothing was done.");
        (_current, _next) = (Load(CurrentPath), Load(NextPath));
        Chosen = _next ?? (wantsNewKey ? null : _current) ?? new Keyfile(name);
    }

    /// <summary>Stores the chosen key, if it is new.</summary>
    public void Prepare(IReadOnlyList<string> routers)
    {
        if (Chosen == _current || Chosen == _next)
            return;
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(home)
            : Directory.CreateDirectory(home, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        Chosen = new Keyfile(name, routers, Chosen.ExportKey());
        Chosen.Save(_current is null ? CurrentPath : NextPath, _password);
        (_current, _next) = _current is null ? (Chosen, null) : (_current, Chosen);
    }

    /// <summary>Call it once the chain lists the chosen key.</summary>
    public void Finish(IReadOnlyList<string> routers)
    {
        if (_next is not null && _current is not null)
            File.Copy(CurrentPath, $"{CurrentPath}.old-{_current.PublicKey[2..10]}", overwrite: true);
        if (_next is not null)
            File.Move(NextPath, CurrentPath, overwrite: true);
        if (!Chosen.Routers.SequenceEqual(routers))
            new Keyfile(name, routers, Chosen.ExportKey()).Save(CurrentPath, _password);
    }

    private Keyfile? Load(string path) => !File.Exists(path) ? null
        : Keyfile.Load(path, _password) is var keys && keys.Name == name ? keys
        : throw new KitException($"{home} is the home of {keys.Name}. Give {name} another with --home.");
}
