namespace ProcessLib;

/// <summary>Why a spawn failed.</summary>
public enum SpawnError
{
    /// <summary>The package already has a process of that name.</summary>
    NameTaken,

    /// <summary>The parent could not read a component at that path.</summary>
    NoFileAtPath,
}

/// <summary>The node did not start a child process.</summary>
public sealed class SpawnException : Exception
{
    internal SpawnException(SpawnError error, SpawnOptions options)
        : base(error == SpawnError.NameTaken
            ? $"Cannot spawn '{options.Name}': this package already has a process of that name. Choose another, or give none."
            : $"Cannot spawn {options.WasmPath}: no component could be read there. " +
              "Check the path, and that the manifest requests \"vfs:distro:sys\".") => Error = error;

    /// <summary>The cause.</summary>
    public SpawnError Error { get; }
}
