namespace ProcessLib.ReferenceHost;

public sealed partial class Node
{
    internal PackageData Data => field ??= new PackageData(Kernel, Database, Services);

    private void RecoverData() => Data.Recover();
}
