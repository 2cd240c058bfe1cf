using System.Text;

namespace ProcessLib;

/// <summary>The names of a type's fields or cases, encoded once so that they are matched and written without decoding.</summary>
public sealed class WireNames
{
    internal readonly string[] Names;

    /// <summary>Each name as a JSON string, quotes included.</summary>
    internal readonly byte[][] Quoted;

    /// <summary>Encodes the names, which are then known by their index.</summary>
    /// <param name="names">The names.</param>
    public WireNames(params string[] names)
    {
        Names = (string[])names.Clone();
        Quoted = new byte[names.Length][];
        for (var i = 0; i < names.Length; i++)
        {
            var writer = WireWriter.Rent();
            writer.WriteString(names[i]);
            Quoted[i] = writer.Finish();
        }
    }

    internal int IndexOf(ReadOnlySpan<byte> utf8)
    {
        var name = Encoding.UTF8.GetString(utf8);
        for (var i = 0; i < Names.Length; i++)
        {
            if (Names[i] == name)
                return i;
        }

        return -1;
    }
}
