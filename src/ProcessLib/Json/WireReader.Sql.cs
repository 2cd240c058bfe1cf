namespace ProcessLib;

public ref partial struct WireReader
{
    private byte[] ReadSqlBlob()
    {
        try
        {
            return Convert.FromBase64String(ReadString());
        }
        catch (FormatException e)
        {
            throw Error("Expected a BLOB but found TEXT", e);
        }
    }
}
