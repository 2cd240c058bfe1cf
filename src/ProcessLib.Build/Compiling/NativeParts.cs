using System.Security;
using System.Text.RegularExpressions;
using ProcessLib.Build.Trimming;

namespace ProcessLib.Build.Compiling;

/// <summary>The C that a compiled program is linked with: the runtime's own start-up files, and ours in <c>Native/</c>.</summary>
internal sealed partial class NativeParts(Workspace workspace, Contents contents)
{
    private const string ImportTable = "pinvoke-table.h";
    private const string SignatureTable = "wasm_m2n_invoke.g.h";

    private static readonly string[] RuntimeFiles = ["driver.c", "runtime.c", "pinvoke.c", "corebindings.c"];
    private static readonly string[] OurFiles = ["system.c", "frames.c", "filters.c", "instances.c", "shortcuts.c"];

    private readonly string _folder = Directory.CreateDirectory(workspace.PathOf("native")).FullName;

    /// <summary>What follows this prefix in the names of our functions.</summary>
    public static IEnumerable<string> Named(string prefix) =>
        OurFiles.SelectMany(name => Regex.Matches(Installation.Resource(name), $@"\b{prefix}(\w+)")).Select(found => found.Groups[1].Value);

    /// <returns>The object files.</returns>
    public List<string> Compile()
    {
        var (imports, signatures) = (OnlyUsed(Table(ImportTable)), Table(SignatureTable));
        File.WriteAllText(Path.Combine(_folder, ImportTable), imports);
        File.WriteAllText(Path.Combine(_folder, SignatureTable), signatures);
        File.WriteAllText(Path.Combine(_folder, "driver-gen.c"), "void register_aot_modules(void);\n");

        var sources = RuntimeFiles.Select(name => (name, text: File.ReadAllText(Path.Combine(workspace.Mono.Runtime, "src", name))))
            .Concat(OurFiles.Select(name => (name, text: Installation.Resource(name))));
        return [.. sources.Select(source => Compile(source.name, source.text, source.name == "pinvoke.c" ? imports : signatures))];
    }

    private string Compile(string name, string text, string table)
    {
        string[] options =
        [
            "-O2", "-DEMSCRIPTEN", "-DGEN_PINVOKE", "-DENABLE_AOT", "-DDRIVER_GEN", "-DEE_MODE_LLVMONLY_INTERP",
            "-Wno-implicit-function-declaration", "-Wno-incompatible-function-pointer-types", "-Wno-incompatible-pointer-types",
            "-Wno-int-conversion",
            .. contents.Switches.HasCultures ? [] : (string[])["-DINVARIANT_GLOBALIZATION"],
            .. contents.Switches.HasTimeZones ? [] : (string[])["-DINVARIANT_TIMEZONE"],
        ];
        string[] folders =
        [
            $"--sysroot={workspace.Llvm.Sysroot}", "-isystem", Path.Combine(workspace.Llvm.Sysroot, "include", "compat"),
            $"-I{workspace.Mono.Runtime}/include/mono-2.0", $"-I{workspace.Mono.Runtime}/include/wasm",
            $"-ffile-prefix-map={workspace.Mono.Runtime}=.",
        ];
        return workspace.Cache.Get([name, text, table, .. options], output =>
        {
            File.WriteAllText(Path.Combine(_folder, name), text);
            workspace.Llvm.Compile(_folder, name, output, [.. options, .. folders]);
        });
    }

    /// <summary>A header that says how the framework and the runtime's C call each other. It is the same for every program.</summary>
    private string Table(string name) => File.ReadAllText(workspace.Cache.Get([name, Installation.FrameworkVersion], output =>
    {
        var folder = Directory.CreateDirectory(workspace.PathOf("tables")).FullName;
        if (!File.Exists(Path.Combine(folder, name)))
        {
            File.WriteAllText(Path.Combine(folder, "calls.json"), workspace.Mono.Compiler.Run(folder, "--print-icall-table"));
            File.WriteAllText(
                Path.Combine(folder, "tables.proj"),
                $"""
                <Project>
                  <UsingTask TaskName="ManagedToNativeGenerator" AssemblyFile="{Escape(workspace.Mono.Tasks)}" />
                  <Target Name="Generate">
                    <ItemGroup><Framework Include="{Escape(Installation.Framework)}/*.dll" /></ItemGroup>
                    <ManagedToNativeGenerator Assemblies="@(Framework)" RuntimeIcallTableFile="calls.json" IcallOutputPath="calls.h"
                        PInvokeModules="libSystem.Native;libSystem.IO.Compression.Native;libSystem.Globalization.Native"
                        PInvokeOutputPath="{ImportTable}" InterpToNativeOutputPath="{SignatureTable}" />
                  </Target>
                </Project>
                """);
            Tool.Dotnet.Run(folder, "msbuild", "tables.proj", "-v:q", "-noAutoResponse", "-nodeReuse:false");
        }

        File.Copy(Path.Combine(folder, name), output);
    }));

    // The linker then leaves out the libraries that the program never calls.
    private string OnlyUsed(string table)
    {
        var used = contents.Assemblies.SelectMany(assembly => AssemblyFacts.NativeImports(assembly.Bytes)).ToHashSet();
        return TableRow().Replace(table, row => used.Contains(row.Groups[1].Value) ? row.Value : $"{{\"{row.Groups[1]}\", NULL}}");
    }

    private static string Escape(string path) =>
        SecurityElement.Escape(Regex.Replace(path, "[%$@;*?']", found => $"%{(int)found.Value[0]:x2}"));

    [GeneratedRegex("""\{"(\w+)", \1\}""")]
    private static partial Regex TableRow();
}
