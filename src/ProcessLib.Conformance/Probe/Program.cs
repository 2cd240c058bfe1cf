using ProcessLib;
using ProcessLib.Conformance;

ProbeProgram.Run(ProcessContext.Current.Standard);
