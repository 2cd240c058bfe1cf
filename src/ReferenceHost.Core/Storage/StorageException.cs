namespace ProcessLib.ReferenceHost;

/// <summary>The node's own database could not be read or written. Nothing of the failed change was kept.</summary>
public sealed class StorageException : IOException
{
    internal StorageException(string path, Exception cause)
        : base($"The node could not use {path}: {cause.Message} Check the disk's free space and the file's permissions.", cause)
    {
    }
}
