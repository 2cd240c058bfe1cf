using System.Globalization;
using System.Text.RegularExpressions;

namespace ProcessLib.Build.Compiling;

/// <summary>What compiling needs of the machine: LLVM, and Emscripten's C library. Nothing of Emscripten is run.</summary>
/// <param name="Clang">The compiler.</param>
/// <param name="Linker">The linker.</param>
/// <param name="Sysroot">The folder of headers and libraries.</param>
/// <param name="Version">Changes with any of them.</param>
internal sealed partial record Toolchain(Tool Clang, Tool Linker, string Sysroot, string Version)
{
    // Mono's compiler writes the bitcode of this version, which an older one cannot read.
    private const int LeastLlvm = 19;
    private const int NewestSuffix = 30;

    private static readonly string[] LibraryNames =
        ["libstubs", "libc", "libdlmalloc", "libcompiler_rt", "libc++-noexcept", "libc++abi-noexcept", "libsockets"];

    /// <summary>The files of the C library, in the order for linking.</summary>
    public IEnumerable<string> Libraries => LibrariesIn(Sysroot);

    /// <exception cref="BuildException">Something is missing. The message names all of it.</exception>
    public static Toolchain Find(BuildRequest request)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathFullyQualified).ToList();
        var llvm = FindLlvm(request.LlvmPath is { } chosen ? [chosen, Path.Combine(chosen, "bin")] : path);
        var sysroots = (request.EmscriptenSysroot is { } given ? [given] : Sysroots(path)).Where(Directory.Exists).ToList();
        var sysroot = sysroots.Find(folder => LibrariesIn(folder).All(File.Exists));
        if (llvm is var (clang, linker, version) && sysroot is not null)
            return new(clang, linker, sysroot, ContentHash.Of(LibrariesIn(sysroot).Select(ContentHash.OfFile).Prepend(version)));

        string?[] missing =
        [
            llvm is null ? $"clang and wasm-ld of LLVM {LeastLlvm} or later, which are not in {request.LlvmPath ?? "the PATH"}" : null,
            sysroot is not null ? null
            : sysroots is [var unbuilt, ..] ? $"the libraries that `embuilder build {string.Join(' ', LibraryNames)}` puts in {unbuilt}"
            : $"Emscripten's sysroot, which is not {(request.EmscriptenSysroot is { } at ? "at " + at : "installed")}",
        ];
        throw new BuildException(
            BuildError.Toolchain,
            $"CompileComponent needs {string.Join("; and ", missing.OfType<string>())}. On Debian or Ubuntu, run " +
            $"`sudo apt install clang-{LeastLlvm} lld-{LeastLlvm} emscripten`. If they are elsewhere, set LlvmPath to the folder of " +
            "clang, and EmscriptenSysroot to Emscripten's cache/sysroot, as properties or environment variables. Without " +
            "CompileComponent, the build needs neither.");
    }

    /// <summary>
    /// Compiles one file of C or of LLVM's own language. Paths are relative to the folder, so that none reaches the output.
    /// </summary>
    public void Compile(string folder, string source, string output, params IEnumerable<string> options) => Clang.Run(
        folder,
        [
            "--target=wasm32-unknown-emscripten", "-mcpu=mvp", "-msimd128", "-mbulk-memory", "-mnontrapping-fptoint", "-msign-ext",
            "-mmutable-globals", "-w", .. options, "-c", source, "-o", output,
        ]);

    private static (Tool Clang, Tool Linker, string Version)? FindLlvm(List<string> folders)
    {
        var extension = OperatingSystem.IsWindows() ? ".exe" : "";
        var pairs =
            from suffix in Enumerable.Range(LeastLlvm, NewestSuffix - LeastLlvm).Select(major => $"-{major}").Append("")
            from folder in folders
            let clang = new Tool(Path.Combine(folder, $"clang{suffix}{extension}"))
            where File.Exists(clang.Path)
            from name in (string[])[$"wasm-ld{suffix}", "wasm-ld"]
            let linker = new Tool(Path.Combine(folder, name + extension))
            where File.Exists(linker.Path)
            let version = (Clang: clang.Run(folder, "--version").Split('\n')[0], Linker: linker.Run(folder, "--version"))
            where Major(version.Clang) >= LeastLlvm && Major(version.Linker) >= Major(version.Clang)
            select ((Tool, Tool, string)?)(clang, linker, version.Clang + version.Linker);
        return pairs.FirstOrDefault();
    }

    private static int Major(string version) =>
        MajorVersion().Match(version) is { Success: true } found ? int.Parse(found.Value, CultureInfo.InvariantCulture) : 0;

    // Beside each folder of programs, as a system's packages have it, and where Emscripten's own variables say.
    private static IEnumerable<string> Sysroots(List<string> path) =>
        new[] { ("EM_CACHE", "sysroot"), ("EMSDK", "upstream/emscripten/cache/sysroot") }
            .Select(pair => Environment.GetEnvironmentVariable(pair.Item1) is { Length: > 0 } root ? Path.Combine(root, pair.Item2) : null)
            .OfType<string>()
            .Concat(path.Select(folder => Path.GetFullPath("..", folder)).SelectMany(Homes)
                .Select(home => Path.Combine(home, "cache", "sysroot")));

    // conda-forge puts the version in the folder's name.
    private static IEnumerable<string> Homes(string prefix) =>
    [
        Path.Combine(prefix, "share", "emscripten"),
        Path.Combine(prefix, "libexec"),
        .. Path.Combine(prefix, "lib") is var lib && Directory.Exists(lib)
            ? Directory.GetDirectories(lib, "emscripten*", new EnumerationOptions()).Order(StringComparer.Ordinal)
            : Enumerable.Empty<string>(),
    ];

    private static IEnumerable<string> LibrariesIn(string sysroot) =>
        LibraryNames.Select(name => Path.Combine(sysroot, "lib", "wasm32-emscripten", name + ".a"));

    [GeneratedRegex(@"\d+(?=\.\d)")]
    private static partial Regex MajorVersion();
}
