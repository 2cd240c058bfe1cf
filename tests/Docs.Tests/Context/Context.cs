using ProcessLib;
using ProcessLib.ReferenceHost;

namespace Docs;

/// <summary>
/// The variables that a fragment may use without declaring them. They are only compiled against, never read.
/// A page that needs more has a class of this name in its own namespace, in Pages.cs.
/// </summary>
internal class Context
{
    protected static ProcessContext process => default!;

    protected static ProcessApp app => default!;

    protected static Node node => default!;
}
