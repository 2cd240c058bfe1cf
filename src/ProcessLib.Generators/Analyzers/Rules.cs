using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ProcessLib.Generators.Analyzers;

/// <summary>The checks of a process project. What can never work is an error, and what depends on the run is a warning.</summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor Threads = Rule(
        "PLA001", "A component has one thread", DiagnosticSeverity.Error,
        "{0} cannot work in a component, which has one thread. Await a task instead; for work in parallel, start a process with process.Spawn.");

    public static readonly DiagnosticDescriptor Sockets = Rule(
        "PLA002", "A component has no sockets", DiagnosticSeverity.Error,
        "{0} cannot work in a component, which has no sockets. Use the HTTP and WebSocket clients and routes of ProcessLib.Http, " +
        "or send messages to other nodes.");

    public static readonly DiagnosticDescriptor Blocking = Rule(
        "PLA003", "A process cannot block on a task", DiagnosticSeverity.Warning,
        "{0} blocks the process's one thread, and fails if what it waits for needs a message. " +
        "Await instead, or call the service's method without Async.");

    public static readonly DiagnosticDescriptor Files = Rule(
        "PLA004", "A component cannot watch files or list drives", DiagnosticSeverity.Error,
        "{0} cannot work in a component, whose files are on the node's VFS. Use File and Directory, or process.Vfs, from ProcessLib.Vfs; " +
        "to learn of a change, have the writer send a message.");

    public static readonly DiagnosticDescriptor Cryptography = Rule(
        "PLA005", "A component lacks this cryptography", DiagnosticSeverity.Error,
        "{0} cannot work in a component. Hashes, AES, ChaCha20Poly1305, RSA, ECDsa and ECDiffieHellman do; " +
        "for the rest, use a managed library such as BouncyCastle.");

    public static readonly DiagnosticDescriptor ReflectionJson = Rule(
        "PLA006", "The project has switched off reflection-based JSON", DiagnosticSeverity.Error,
        "{0} needs reflection here, and JsonSerializerIsReflectionEnabledByDefault is false. Remove that setting, " +
        "mark the type [Wire] and use ProcessLib's Json, or pass a JsonTypeInfo from a JsonSerializerContext.");

    public static readonly DiagnosticDescriptor NotRequested = Rule(
        "PLA010", "The manifest does not request a service", DiagnosticSeverity.Warning,
        "{0} sends to {1}, which {2} may not message. {4} \"{1}\" to its request_capabilities in pkg/{3}.",
        WellKnownDiagnosticTags.CompilationEnd);

    public static readonly DiagnosticDescriptor NotGranted = Rule(
        "PLA011", "A service cannot answer a private process", DiagnosticSeverity.Warning,
        "{0} needs answers from {1}, which may not message the private process {2}. {4} \"{1}\" to its grant_capabilities in pkg/{3}.",
        WellKnownDiagnosticTags.CompilationEnd);

    public static readonly DiagnosticDescriptor NotNetworked = Rule(
        "PLA012", "The manifest does not request networking", DiagnosticSeverity.Warning,
        "{0} opens a handler to other nodes, but none can reach {1}. Set its request_networking to true in pkg/{2}.",
        WellKnownDiagnosticTags.CompilationEnd);

    public static readonly DiagnosticDescriptor LateRestart = Rule(
        "PLA013", "A restart that is chosen at run time aborts Hyperdrive", DiagnosticSeverity.Warning,
        "Hyperdrive aborts when a process ends with OnExit.Restart that did not start with it. " +
        "Set \"on_exit\": \"Restart\" in pkg/manifest.json, or OnExit in the SpawnOptions of a child.");

    public static readonly DiagnosticDescriptor MutableValue = Rule(
        "PLA014", "A stored dictionary's values can be changed in place", DiagnosticSeverity.Warning,
        "{0} can be changed in place, and app.Dictionary stores only what is assigned to it. " +
        "Use records with init properties and IReadOnlyList, and write items[key] = item with {{ ... }}.");

    /// <summary>The file name of the component that the project builds, or null if it is not a process.</summary>
    public static string? ComponentName(this AnalyzerOptions options) =>
        options.AnalyzerConfigOptionsProvider.GlobalOptions.TryGetValue("build_property.ProcessComponentName", out var name)
        && name.Length > 0
            ? name
            : null;

    public static bool HasReflectionJson(this AnalyzerOptions options) =>
        !options.AnalyzerConfigOptionsProvider.GlobalOptions
            .TryGetValue("build_property.JsonSerializerIsReflectionEnabledByDefault", out var on)
        || !on.Equals("false", StringComparison.OrdinalIgnoreCase);

    private static DiagnosticDescriptor Rule(string id, string title, DiagnosticSeverity severity, string message, params string[] tags) =>
        new(id, title, message, "ProcessLib.Process", severity, isEnabledByDefault: true, customTags: tags);
}
