// A customer's plug-in that misbehaves on request. Any process of it but "main" is a child, which does what its name says.
using ProcessLib;

var process = ProcessContext.Current;
List<byte[]> hoard = [];
if (process.Address.Process.Name.StartsWith("spinner", StringComparison.Ordinal))
{
    // Each message is short, so that only the share of the cores holds it back.
    while (true)
    {
        process.Send(new Request(process.Address, ""));
        process.Receive();
    }
}

if (process.Vfs.PackageDrive.File("broken").Exists())
{
    process.SetState("migrated");
    throw new InvalidOperationException("This version is broken.");
}

var app = ProcessApp.Create();
var visits = app.State<int>();
app.MapGet("/visit", () => ++visits.Value);
app.MapGet("/headers", request => string.Join(' ', request.Raw.Headers.Keys));
app.MapGet("/spawn", request =>
    process.Spawn(new($"/{process.Package}/pkg/rogue.wasm") { Name = request.Query<string>("name") }).ToString());
app.MapGet("/spin", string () =>
{
    while (true)
    {
    }
});
app.MapGet("/print", string () =>
{
    while (true)
        process.Print("flood");
});
app.MapGet("/hoard", () =>
{
    try
    {
        while (true)
            hoard.Add(new byte[4 << 20]);
    }
    catch (OutOfMemoryException)
    {
        hoard.RemoveAt(0);
        return (hoard.Count + 1) * 4;
    }
});
app.MapGet("/fill", () =>
{
    var (drive, written) = (process.Vfs.CreateDrive("junk"), 0);
    try
    {
        for (; written < 1000; written++)
            drive.File($"{written}").WriteAllBytes(new byte[1 << 20]);
        return "It all fitted.";
    }
    catch (ProcessLib.Vfs.VfsException full)
    {
        return full.Message;
    }
});
app.MapGet("/ask", request =>
{
    try
    {
        process.Call(new Request(Address.Parse(request.Query<string>("target")), "{}"));
        return "answered";
    }
    catch (SendException)
    {
        return "refused";
    }
});
app.Run();
