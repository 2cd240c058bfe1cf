namespace ProcessLib.ReferenceHost;

/// <summary>
/// A package's data in the home, ready to take the place of what it has: a snapshot, or an archive that has been unpacked and checked.
/// It has a folder for each kind of database, and one of drives if those are to be replaced too.
/// </summary>
internal sealed class DataFolder(string path)
{
    public string Path => path;

    public string Drives => Below("drives");

    private string States => Below("states");

    private string Capabilities => Below("capabilities");

    public static DataFolder Create(string path, bool withDrives)
    {
        var folder = new DataFolder(path);
        foreach (var kind in DataHome.DatabaseKinds)
            Directory.CreateDirectory(folder.DatabasesOf(kind));
        if (withDrives)
            Directory.CreateDirectory(folder.Drives);
        return folder;
    }

    public string DatabasesOf(string kind) => Below(kind);

    /// <summary>All states go in one file, as a process's name need not be one that a file can have.</summary>
    public BinaryWriter WriteStates() => new(File.Create(States));

    public static void AddState(BinaryWriter states, string process, int length, Action<Stream> fill)
    {
        states.Write(process);
        states.Write(length);
        fill(states.BaseStream);
    }

    public IEnumerable<(string Process, byte[] Value)> ReadStates()
    {
        using var states = new BinaryReader(File.OpenRead(States));
        while (states.BaseStream.Position < states.BaseStream.Length)
        {
            var (process, value) = (states.ReadString(), new byte[states.ReadInt32()]);
            states.BaseStream.ReadExactly(value);
            yield return (process, value);
        }
    }

    public void WriteCapabilities(List<OwnCapability> capabilities) =>
        File.WriteAllBytes(Capabilities, Json.Serialize(new Held(capabilities)));

    public IReadOnlyList<OwnCapability> ReadCapabilities() => Json.Deserialize<Held>(File.ReadAllBytes(Capabilities)).Capabilities;

    /// <summary>Makes all but the drives outlast a power cut.</summary>
    public void Flush()
    {
        var databases = DataHome.DatabaseKinds.SelectMany(kind => Directory.GetFiles(DatabasesOf(kind)));
        foreach (var name in databases.Concat([States, Capabilities]))
        {
            using (var file = File.OpenHandle(name, access: FileAccess.ReadWrite))
                RandomAccess.FlushToDisk(file);
            SqliteFile.FlushName(name);
        }

        SqliteFile.FlushName(path);
        SqliteFile.FlushName(System.IO.Path.GetDirectoryName(path)!);
    }

    private string Below(string name) => System.IO.Path.Join(path, name);

    [Wire]
    internal sealed record Held(IReadOnlyList<OwnCapability> Capabilities);
}
