using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A process's database at a <see cref="PointInTime"/>. A second connection's read transaction holds it there, beside its writer.
/// </summary>
internal sealed class FrozenDatabase(string path, DataHome home) : IDisposable
{
    // Held while it is copied. The lock of the file, which is taken second, guards the reader.
    private readonly Lock _saving = new();
    private SqliteConnection? _reader;
    private string? _copy;
    private volatile bool _isFixed;

    /// <summary>Whether writes no longer show in it.</summary>
    public bool IsFixed => _isFixed;

    /// <summary>Whether it needs no reader any more.</summary>
    public bool IsDone => _isFixed && _reader is null;

    public void Fix()
    {
        using var turn = home.Gate.LockDatabaseFile(path);
        if (_isFixed)
            return;
        if (SqliteFile.IsCutShort(path) || (File.Exists(path) && !TryBeginReading()))
        {
            // One damaged database must not stand in the way of every backup.
            File.Copy(path, _copy = home.Staging.NewPath());
            home.Print($"copied {Path.GetRelativePath(home.Path, path)} as it is, but it is damaged.");
        }

        _isFixed = true;
    }

    /// <summary>Gives the path of its copy, or null if there was no such database.</summary>
    public string? Save(CancellationToken cancellationToken)
    {
        lock (_saving)
        {
            Fix();
            if (_reader is null)
                return _copy;
            SqliteFile.Copy(_reader, _copy = home.Staging.NewPath(), cancellationToken);
            Close();
            return _copy;
        }
    }

    public void Close()
    {
        lock (_saving)
        {
            using var turn = home.Gate.LockDatabaseFile(path);
            _reader?.Dispose();
            (_reader, _isFixed) = (null, true);
        }
    }

    public void Dispose()
    {
        Close();
        home.Discard(_copy);
    }

    private bool TryBeginReading()
    {
        SqliteConnection? reader = null;
        try
        {
            SqliteFile.BeginReading(reader = SqliteFile.Open(path));
            (_reader, reader) = (reader, null);
            return true;
        }
        catch (SqliteException e) when (e.SqliteErrorCode is SQLITE_CORRUPT or SQLITE_NOTADB)
        {
            return false;
        }
        finally
        {
            reader?.Dispose();
        }
    }
}
