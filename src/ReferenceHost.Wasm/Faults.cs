namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A file cannot be run, or not on one path. The message continues a sentence about the file.</summary>
internal sealed class UnfitException(string message) : Exception(message);

/// <summary>A running guest broke a rule. The message is the cause, in plain words.</summary>
internal sealed class GuestFaultException(string message) : Exception(message);

/// <summary>A guest called WASI's exit.</summary>
internal sealed class GuestExitException(uint status) : Exception($"It exited with status {status}.")
{
    public bool IsSuccess => status == 0;
}
