using Microsoft.Data.Sqlite;

namespace ProcessLib.ReferenceHost;

/// <summary>The files of one service's databases. Use each on its database's turn.</summary>
/// <param name="folder">Holds a folder for each package.</param>
/// <param name="flushToDisk">Whether changes must outlast a power cut.</param>
internal sealed class DatabaseFiles(string folder, bool flushToDisk)
{
    /// <summary>
    /// The first release cleared a database by emptying its file. Once this mark is there, an empty file can only be damage.
    /// </summary>
    public const string MarkName = "no-empty-files";

    private readonly string _mark = Path.Join(folder, MarkName);

    public string PathOf(DatabaseKey key) => Path.Join(folder, key.FolderName, key.FileName);

    /// <summary>Says that a file is damaged, by its place in the home: a process must not learn the host's paths.</summary>
    public string DamageOf(DatabaseKey key) =>
        $"The file {Path.GetFileName(folder)}/{key.FolderName}/{key.FileName} in the node's home is damaged or cut short. " +
        "Restore it from a backup, or clear the database.";

    /// <summary>Before any is opened: replaces the empty files of a folder that has no mark.</summary>
    public void Adopt()
    {
        if (!Directory.Exists(folder) || File.Exists(_mark))
            return;
        try
        {
            foreach (var file in new DirectoryInfo(folder).GetFiles("*.db", SearchOption.AllDirectories).Where(file => file.Length == 0))
                SqliteFile.Create(file.FullName, flushToDisk);
            File.WriteAllBytes(_mark, []);
        }
        catch (Exception e) when (e is SqliteException || DiskErrors.IsFailure(e))
        {
            // The disk may be full. Until a later boot, each is replaced as it is opened.
        }
    }

    /// <summary>Creates the file if there is none, and refuses one that has been cut short.</summary>
    public void Prepare(DatabaseKey key)
    {
        var file = new FileInfo(PathOf(key));
        if (!Directory.Exists(folder))
        {
            Directory.CreateDirectory(folder);
            File.WriteAllBytes(_mark, []);
        }

        if (!file.Exists || (file.Length == 0 && !File.Exists(_mark)))
            Create(file);
        else if (SqliteFile.IsCutShort(file.FullName))
            throw new EngineException(DamageOf(key));
    }

    /// <summary>Deletes the data. A crash in between leaves no file, and so an empty database too.</summary>
    public void Delete(DatabaseKey key)
    {
        var path = PathOf(key);
        File.Delete(File.Exists(path) ? path : throw new FileNotFoundException());
        if (flushToDisk)
            SqliteFile.FlushName(path);
    }

    private void Create(FileInfo file)
    {
        file.Directory!.Create();
        try
        {
            SqliteFile.Create(file.FullName, flushToDisk);
        }
        catch (SqliteException e)
        {
            throw EngineException.From(e);
        }
    }
}
