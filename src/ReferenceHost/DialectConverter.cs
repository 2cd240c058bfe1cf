using System.ComponentModel;
using ProcessLib.ReferenceHost;

#pragma warning disable CA1707, IDE0130 // The names are those that the generator gave in release 1.
#nullable disable annotations

namespace ProcessLib.Generated._ProcessLib_ReferenceHost;

/// <summary>Programs that were compiled against release 1 name this converter. Its type has since moved to the core.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ProcessLib_ReferenceHost_Dialect_Converter
{
    /// <summary>The core's converter.</summary>
    public static readonly WireConverter<Dialect> Instance =
        _ProcessLib_ReferenceHost_Core.ProcessLib_ReferenceHost_Dialect_Converter.Instance;
}
