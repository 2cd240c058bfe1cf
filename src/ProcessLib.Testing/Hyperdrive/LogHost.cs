using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Hyperdrive answers neither of the SDK's questions, and so gets no log events and no unasked error responses.</summary>
internal sealed class LogHost(IProcessHost inner) : ProcessHostWrapper(inner)
{
    public override void PrintToTerminal(byte verbosity, string message)
    {
        if (verbosity != HostLogFormat.Verbosity || message is not (HostLogFormat.Question or ErrorSender.Question))
            base.PrintToTerminal(verbosity, message);
    }
}
