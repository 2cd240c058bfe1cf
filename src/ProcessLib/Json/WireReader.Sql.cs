namespace ProcessLib;

public ref partial struct WireReader
{
    /// <summary>The text of a number. In a row it may be TEXT, which is how SQLite holds more digits than its own numbers have.</summary>
    internal ReadOnlySpan<byte> ReadDigits() => (HasSqlValues || ReadsWitForms) && Next() == '"' ? ReadUtf8() : ReadNumber();

    private byte[] ReadSqlBlob()
    {
        var text = ReadString();
        var bytes = new byte[text.Length / 4 * 3];

        // The decoder skips white space, which only TEXT has.
        if (!Convert.TryFromBase64String(text, bytes, out var count) || (count + 2) / 3 * 4 != text.Length)
            throw Error("Expected a BLOB but found TEXT");
        Array.Resize(ref bytes, count);
        return bytes;
    }
}
