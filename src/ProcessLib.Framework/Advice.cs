using System.Diagnostics.CodeAnalysis;
using System.Net.WebSockets;
using Microsoft.Win32.SafeHandles;

namespace ProcessLib.Framework;

/// <summary>What a program is told when it reaches something that no component can do: the cause, and the way round it.</summary>
internal static unsafe class Advice
{
    [Explains("System.Threading.Thread.ThrowIfNoThreadStart", "System.Threading.ThreadPool.", "System.Threading.RegisteredWaitHandle.")]
    public const string Threads =
        "A component has one thread. Use Task.Run and await instead; for work in parallel, start a process with process.Spawn.";

    [Explains("System.Diagnostics.Process", "System.Runtime.InteropServices.PosixSignalRegistration.")]
    public const string Programs =
        "A component has no operating system, and cannot start or look at a program. Start a process with process.Spawn.";

    [Explains(
        "System.Net.Sockets.",
        "System.Net.Dns.",
        "System.Net.NetworkInformation.",
        "System.Net.Security.",
        "System.Net.Quic.",
        "System.Net.Mail.SmtpClient.",
        "System.Net.Http",
        "System.Net.Web")]
    public const string Sockets =
        "A component has no sockets. Use the HTTP and WebSocket clients and the routes of ProcessLib.Http, or send messages to other nodes.";

    [Explains("System.IO.Pipes.", "System.Threading.EventWaitHandle.", "System.Threading.Semaphore.")]
    public const string Pipes = "Components share no pipes or named handles. Send the other process a message.";

    [Explains("System.IO.FileSystemWatcher.")]
    public const string Watching = "A component cannot watch files. Have the process that writes them send a message.";

    [Explains("System.IO.DriveInfo", "System.IO.IsolatedStorage.", "System.Diagnostics.FileVersionInfo.")]
    public const string Disks = "A component has no disk, only drives of the VFS. Use files in Path.GetTempPath(), or process.Vfs.";

    [Explains("System.IO.Compression.Brotli")]
    public const string Brotli = "A component lacks Brotli's native library. Use GZipStream or ZLibStream, or a managed Brotli package.";

    [Explains("System.Console")]
    public const string Terminal = "A component's console only prints lines. Take input from messages, or from a script's arguments.";

    private const string Native = "A component cannot load or be called by native code. Use a package that is wholly managed.";

    private const string JavaScript = "A component is built for browsers but runs in none, so it has no JavaScript. Use the node's services.";

    [Follows("System.TypeLoadException", "get_Message")]
    public static string ExplainMissingLibrary(string message, TypeLoadException exception) =>
        exception is DllNotFoundException ? $"{message}. {Native}" : message;

    [Replaces("System.Net.Http.BrowserHttpHandler", "SendAsync")]
    public static Task<HttpResponseMessage> Send(object handler, HttpRequestMessage request, CancellationToken cancellationToken) =>
        throw new PlatformNotSupportedException(
            "HttpClient's default handler needs sockets, which a component lacks. Use process.Http.CreateClient() or " +
            "CreateHandler(), from ProcessLib.Http, and pass that to the library that wants one.");

    [Replaces("System.Net.WebSockets.WebSocketHandle", "ConnectAsync")]
    [SuppressMessage("Design", "CA1068", Justification = "The order is the framework's.")]
    public static Task Connect(object socket, Uri uri, HttpMessageInvoker? invoker, CancellationToken token, ClientWebSocketOptions options) =>
        throw new PlatformNotSupportedException(Sockets);

    [Precedes("System.IO.MemoryMappedFiles.MemoryMappedFile", "CreateCore")]
    public static void RefuseMapping(
        SafeFileHandle? file,
        string? name,
        HandleInheritability inheritability,
        System.IO.MemoryMappedFiles.MemoryMappedFileAccess access,
        System.IO.MemoryMappedFiles.MemoryMappedFileOptions options,
        long capacity,
        long length) => throw new PlatformNotSupportedException("A component cannot map files into memory. Use a FileStream, or an array.");

    [Replaces("System.Runtime.InteropServices.Marshal", "GetFunctionPointerForDelegateInternal")]
    public static nint MakeCallback(Delegate target) => RefuseCallback();

    /// <summary>A component's build calls this where a program takes the address of a method for native callers.</summary>
    public static nint RefuseCallback() => throw new PlatformNotSupportedException(Native);

    // Every other call to JavaScript needs an object or a function that came through one of these.
    [Replaces("Interop/Runtime", "BindJSImportST")]
    public static nint BindImport(void* signature) => throw new PlatformNotSupportedException(JavaScript);

    [Replaces("Interop/Runtime", "ResolveOrRejectPromise")]
    [Replaces("Interop/Runtime", "BindAssemblyExports")]
    public static void CallJavaScript(nint argument) => throw new PlatformNotSupportedException(JavaScript);
}
