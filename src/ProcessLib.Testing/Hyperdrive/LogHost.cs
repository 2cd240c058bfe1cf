using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Hyperdrive takes no log events, and makes no send errors of error responses. It answers neither of the SDK's questions.</summary>
internal sealed class LogHost(IProcessHost inner) : ProcessHostWrapper(inner)
{
    public override void PrintToTerminal(byte verbosity, string message)
    {
        if (verbosity != HostLogFormat.Verbosity || message is not (HostLogFormat.Question or ErrorSender.Question))
            base.PrintToTerminal(verbosity, message);
    }
}
