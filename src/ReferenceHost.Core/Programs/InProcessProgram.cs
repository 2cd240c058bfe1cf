using System.Globalization;
using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>C# that runs on a thread of the host, through the same interface as a component.</summary>
internal sealed class InProcessProgram(Func<ProcessContext, Task?> main) : ProcessProgram
{
    /// <summary>Runs code in the culture that a component starts in, whatever the host's is.</summary>
    public static void Run(IProcessHost host, Func<Task?> main)
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        ProcessRuntime.Run(WrappedPlatform.Of(host), main);
    }

    public override void Run(IProcessHost host) => Run(host, () => main(ProcessContext.Current));
}
