using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Hyperdrive takes no log events. It does not answer the SDK's question, and so gets only the terminal's lines.</summary>
internal sealed class LogHost(IProcessHost inner) : ProcessHostWrapper(inner)
{
    public override void PrintToTerminal(byte verbosity, string message)
    {
        if (verbosity != HostLogFormat.Verbosity || message != HostLogFormat.Question)
            base.PrintToTerminal(verbosity, message);
    }
}
