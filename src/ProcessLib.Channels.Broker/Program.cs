using ProcessLib;
using ProcessLib.Channels;

ChannelBroker.Run(ProcessContext.Current);
