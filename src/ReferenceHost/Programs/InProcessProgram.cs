using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>C# that runs on a thread of the host, through the same interface as a component.</summary>
internal sealed class InProcessProgram(Func<ProcessContext, Task?> main) : ProcessProgram
{
    public override void Run(IProcessHost host) => ProcessRuntime.Run((IProcessPlatform)host, () => main(ProcessContext.Current));
}
