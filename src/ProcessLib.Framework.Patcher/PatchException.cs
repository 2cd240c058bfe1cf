namespace ProcessLib.Framework.Patcher;

/// <summary>A patch does not fit the framework, as can happen after a move to another runtime pack.</summary>
internal sealed class PatchException(string message) : Exception(message);
