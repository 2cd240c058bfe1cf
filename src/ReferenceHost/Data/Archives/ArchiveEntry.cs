using System.Buffers;
using System.Formats.Tar;
using System.Text;
using System.Text.Json;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A file, directory or link in an archive, whose path is relative and has no <c>..</c>. It is good until the next is read.
/// </summary>
internal sealed class ArchiveEntry
{
    private const int LongestName = 255;

    // For the folders of the archive that are above a path of the VFS.
    private const int ExtraNames = 2, ExtraLength = 16;

    private readonly TarEntry _entry;

    private ArchiveEntry(TarEntry entry, FileType type, string[] names) => (_entry, Type, Names) = (entry, type, names);

    public FileType Type { get; }

    public string[] Names { get; }

    public long Length => Type == FileType.File ? _entry.Length : 0;

    /// <summary>Null for the archive's own root, which <c>tar</c> lists when it is given a dot.</summary>
    public static ArchiveEntry? Of(TarEntry entry)
    {
        var path = entry.Name.StartsWith("./", StringComparison.Ordinal) ? entry.Name[2..] : entry.Name;
        var type = entry.EntryType switch
        {
            TarEntryType.RegularFile or TarEntryType.V7RegularFile => FileType.File,
            TarEntryType.Directory => FileType.Directory,
            TarEntryType.SymbolicLink => FileType.Symlink,
            _ => throw Refused(entry, "is a hard link, a device or the like"),
        };
        if (type == FileType.Directory && (path = path.TrimEnd('/')) is "" or ".")
            return null;
        var names = path.Split('/');
        if (path.Length > DrivePath.MaxLength + ExtraLength || names.Length > DrivePath.MaxNames + ExtraNames)
            throw Refused(entry, "has too long or deep a path");
        return Array.TrueForAll(names, DiskNames.OfThisSystem.CanStore)
            ? new ArchiveEntry(entry, type, names)
            : throw Refused(entry, "leaves its folder, or cannot be a file's name");
    }

    /// <summary>
    /// Whether a link goes up at most that many levels, and then only down. After a name, which may be a link too, <c>..</c> could
    /// lead anywhere.
    /// </summary>
    public static bool StaysInside(string target, int levels)
    {
        var names = target.Split('/').Where(name => name is not ("" or ".")).ToList();
        var up = names.TakeWhile(name => name == "..").Count();
        return target.Length is > 0 and < DrivePath.MaxLength && target[0] != '/' && !Path.IsPathRooted(target) && up <= levels
            && names.Skip(up).All(DiskNames.OfThisSystem.CanStore);
    }

    /// <summary>A stranger's text, as it can stand in a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat((text.Length <= 120 ? text : $"{text[..58]}...{text[^58..]}").Select(c => char.IsControl(c) ? '?' : c))}'";

    public BadArchiveException Refused(string why) => Refused(_entry, why);

    public void CopyTo(Stream destination)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(64 << 10);
        try
        {
            for (var left = Length; left > 0;)
            {
                var count = ArchiveReader.Unpack(
                    () => _entry.DataStream!.Read(buffer) is > 0 and var read ? read : throw new EndOfStreamException());
                destination.Write(buffer, 0, count);
                left -= count;
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Reads the file that describes the archive, whose <c>format</c> says whether the rest can be understood.</summary>
    public T ReadDescription<[WireType] T>(int format, int mostBytes)
    {
        if (Length > mostBytes)
            throw Refused($"has over {mostBytes:N0} bytes");
        using var bytes = new MemoryStream();
        CopyTo(bytes);
        var json = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        json = json.StartsWith(Encoding.UTF8.Preamble) ? json[3..] : json;
        try
        {
            return Json.Deserialize<Versioned>(json).Format is var found && found == format
                ? Json.Deserialize<T>(json)
                : throw new BadArchiveException($"it has format {found}, and this host reads format {format}. Update ProcessLib.");
        }
        catch (JsonException e)
        {
            throw Refused($"cannot be read: {e.Message.TrimEnd('.')}");
        }
    }

    /// <summary>Makes it below a folder that no guest can reach, and follows no link on the way.</summary>
    /// <param name="folder">Exists.</param>
    /// <param name="skip">How many of its first names the folder stands for.</param>
    /// <param name="linkLevels">How far up it may lead, if it is a link.</param>
    /// <param name="flushToDisk">Whether it must outlast a power cut.</param>
    /// <param name="count">Is told the length of each file and directory before that is made, and may refuse.</param>
    public void Extract(string folder, int skip, int linkLevels, bool flushToDisk, Action<long> count)
    {
        if (Array.Exists(Names, name => (OperatingSystem.IsLinux() ? Encoding.UTF8.GetByteCount(name) : name.Length) > LongestName))
            throw Refused($"has a name of over {LongestName} bytes, which is the most that a file system takes");
        if (Type == FileType.Symlink && !StaysInside(_entry.LinkName, linkLevels))
            throw Refused("is a link that may lead out of its drive");
        var place = new DiskEntry(folder, DiskNames.OfThisSystem.ToDisk(Names[skip]));
        try
        {
            foreach (var name in Names.Skip(skip + 1))
            {
                Make(place, FileType.Directory, flushToDisk, count);
                using var parent = place;
                place = parent.Child(DiskNames.OfThisSystem.ToDisk(name));
            }

            Make(place, Type, flushToDisk, count);
        }
        finally
        {
            place.Dispose();
        }
    }

    private static BadArchiveException Refused(TarEntry entry, string why) => new($"its entry {Quote(entry.Name)} {why}.");

    private void Make(DiskEntry place, FileType type, bool flushToDisk, Action<long> count)
    {
        if (place.Find() is { } found)
        {
            if (type == FileType.Directory && found.FileType == FileType.Directory)
                return;
            throw Refused("has the name of an earlier one, or is below a file or a link");
        }

        count(type == FileType.File ? Length : 0);
        if (type == FileType.Directory)
        {
            PrivateFolder.Create(place.Path);
        }
        else if (type == FileType.Symlink)
        {
            File.CreateSymbolicLink(place.Path, _entry.LinkName);
        }
        else
        {
            using var file = PrivateFile.OpenWrite(place.Path, FileMode.CreateNew);
            CopyTo(file);
            file.Flush(flushToDisk);
        }

        if (flushToDisk)
            place.FlushName();
    }

    [Wire]
    internal sealed record Versioned(long Format);
}
