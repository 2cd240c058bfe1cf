using System.Runtime.CompilerServices;
using ProcessLib.ReferenceHost;

// Programs that were compiled against release 1 look for these here.
[assembly: TypeForwardedTo(typeof(Dialect))]
[assembly: TypeForwardedTo(typeof(IProcessHost))]
[assembly: TypeForwardedTo(typeof(InvalidComponentException))]
[assembly: TypeForwardedTo(typeof(NodeLimits))]
[assembly: TypeForwardedTo(typeof(NodeService))]
[assembly: TypeForwardedTo(typeof(NodeStartException))]
[assembly: TypeForwardedTo(typeof(Printout))]
[assembly: TypeForwardedTo(typeof(ProcessDefinition))]
[assembly: TypeForwardedTo(typeof(ProcessExit))]
[assembly: TypeForwardedTo(typeof(ProcessExitReason))]
[assembly: TypeForwardedTo(typeof(ProcessFailedException))]
[assembly: TypeForwardedTo(typeof(ProcessProgram))]
[assembly: TypeForwardedTo(typeof(ServiceContext))]
[assembly: TypeForwardedTo(typeof(ServiceRequest))]
[assembly: TypeForwardedTo(typeof(StorageException))]
[assembly: TypeForwardedTo(typeof(WasmLinking))]
[assembly: TypeForwardedTo(typeof(WasmOptions))]
