using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.IO.MemoryMappedFiles;
using System.IO.Pipes;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace BaseLibrary;

/// <summary>What a component cannot do. Each must throw an exception that says why, and what to use instead.</summary>
public static class UnsupportedCases
{
    [Unsupported(cause: "thread", fix: "Spawn")]
    public static string Starting_a_thread()
    {
        var result = "";
        var thread = new Thread(() => result = "ran");
        thread.Start();
        thread.Join();
        return result;
    }

    [Unsupported(cause: "lock", fix: "await")]
    public static string Blocking_inside_a_lock()
    {
        lock (new object())
            return Show(Task.Delay(50).Wait(TimeSpan.FromMinutes(1)));
    }

    [Unsupported(cause: "thread", fix: "await")]
    public static string Two_sides_that_block_in_turn()
    {
        var items = new BlockingCollection<int>(1);
        var producer = Task.Run(() => Array.ForEach([1, 2, 3], items.Add));
        var first = items.Take();
        return producer.Exception is { } failure ? throw failure : Show(first, items.Take(), items.Take());
    }

    [Unsupported(cause: "socket", fix: "ProcessLib.Http")]
    public static string Sockets()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return Show(listener.Server.IsBound);
    }

    [Unsupported(cause: "socket", fix: "ProcessLib.Http")]
    public static async Task<string> Name_lookup() => Show((await Dns.GetHostAddressesAsync("127.0.0.1")).AsEnumerable());

    // Nothing is sent: the desktop refuses the scheme before it connects.
    [Unsupported(cause: "handler", fix: "ProcessLib.Http")]
    public static async Task<string> HttpClient_without_a_handler()
    {
        using var client = new HttpClient();
        var error = await ThrowsAsync<NotSupportedException>(() => client.GetAsync("none://localhost/"));
        return error is PlatformNotSupportedException ? throw error : Show(error);
    }

    [Unsupported(cause: "program", fix: "Spawn")]
    public static async Task<string> Starting_a_program()
    {
        using var child = Process.Start(new ProcessStartInfo("dotnet", "--list-runtimes") { RedirectStandardOutput = true })!;
        return Show((await child.StandardOutput.ReadToEndAsync()).Contains("Microsoft.NETCore.App"));
    }

    [Unsupported(cause: "native", fix: "managed")]
    public static string Native_library() => Show(OperatingSystem.IsWindows() ? WindowsAbs(-3) : UnixAbs(-3));

    [Unsupported(cause: "native", fix: "managed")]
    public static string Native_pointer_to_a_delegate()
    {
        Action callback = () => { };
        return Show(Marshal.GetFunctionPointerForDelegate(callback) != 0);
    }

    [Unsupported(cause: "map", fix: "FileStream")]
    public static string Memory_mapped_file()
    {
        using var scratch = new Scratch();
        using var map = MemoryMappedFile.CreateFromFile(scratch.Write("a"));
        using var view = map.CreateViewAccessor();
        view.Write(0, (byte)'n');
        view.Flush();
        return Show(view.ReadByte(0), view.ReadByte(1));
    }

    [Unsupported(cause: "watch", fix: "message")]
    public static string File_watcher()
    {
        using var scratch = new Scratch();
        using var watcher = new FileSystemWatcher(scratch.Root) { EnableRaisingEvents = true };
        return Show(watcher.EnableRaisingEvents);
    }

    [Unsupported(cause: "pipe", fix: "message")]
    public static string Pipes()
    {
        using var pipe = new AnonymousPipeServerStream();
        return Show(pipe.CanWrite);
    }

    [Unsupported(cause: "native", fix: "managed")]
    public static unsafe string Method_for_native_callers() => Show(((delegate* unmanaged<double, long, double>)&Multiply)(2, 3));

    [Unsupported(cause: "English", fix: "NativeName")]
    public static async Task<string> Name_of_a_culture_in_a_third_language()
    {
        await Task.Yield();
        CultureInfo.CurrentUICulture = new CultureInfo("de-DE");
        return new CultureInfo("fr-FR").DisplayName;
    }

    [Unsupported(cause: "times", fix: "SetLastWriteTimeUtc")]
    public static string Time_of_a_file_that_another_wrote() => Show(Directory.GetLastWriteTimeUtc(AppContext.BaseDirectory).Year > 2000);

    [Unsupported(cause: "links", fix: "Copy")]
    public static string Symbolic_link()
    {
        using var scratch = new Scratch();
        return OperatingSystem.IsWindows() ? "needs a privilege" : File.CreateSymbolicLink(scratch["b"], scratch.Write("a")).Name;
    }

    [UnmanagedCallersOnly]
    private static double Multiply(double left, long right) => left * right;

    [DllImport("libc", EntryPoint = "abs")]
    private static extern int UnixAbs(int value);

    [DllImport("msvcrt", EntryPoint = "abs")]
    private static extern int WindowsAbs(int value);
}
