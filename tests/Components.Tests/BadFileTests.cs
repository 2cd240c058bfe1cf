using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

[TestFixture(WasmLinking.Automatic)]
[TestFixture(WasmLinking.Direct)]
[TestFixture(WasmLinking.General)]
public class BadFileTests(WasmLinking path) : PathFixture(path)
{
    private const string Marker = "(core module $memory";

    // Wasmtime fills an imported table with code of its own, which must not end the check of the modules after it.
    private const string FilledTable = """
        (core module $table (table (export "table") 1 funcref))
        (core instance $table (instantiate $table))
        (core module $filler (import "table" "table" (table 1 funcref)) (func $slot) (elem (i32.const 0) func $slot))
        (core instance (instantiate $filler (with "table" (instance $table))))
        """;

    private static IEnumerable<TestCaseData> Files()
    {
        TestCaseData Case(string name, byte[] wasm, string cause) => new TestCaseData(wasm, cause).SetArgDisplayNames(name);
        yield return Case("empty", [], "it is empty");
        yield return Case("text", "hello, world"u8.ToArray(), "not WebAssembly");
        yield return Case("assembly", File.ReadAllBytes(Guests.WorkbenchAssembly), ".NET assembly");
        yield return Case("pointer", "version https://git-lfs.github.com/spec/v1\n"u8.ToArray(), "git lfs pull");
        yield return Case("core module", Wat.Assemble("(module)"), "core Wasm module, not a component");
        yield return Case("future version", [0, 0x61, 0x73, 0x6d, 0x0e, 0, 1, 0], "unknown version");
        yield return Case("cut in the header", Guests.Workbench[..6], "truncated");
        yield return Case("cut in a section", Guests.Workbench[..100_000], "truncated");
        yield return Case("no init", Wat.Assemble("(component)"), "no function `init`");
        yield return Case("init of a number", Edit("(param \"our\" string)", "(param \"a\" u32) (param \"b\" u32)"),
            "`init` has the wrong signature, func(u32,u32)");
        yield return Case(
            "wasi:http", Importing("wasi:http/outgoing-handler@0.2.0"), "imports wasi:http/outgoing-handler@0.2.0, which this host lacks");
        yield return Case("newer standard", Importing("hyperware:process/standard@2.0.0"),
            "imports hyperware:process/standard@2.0.0, which this host lacks");
        yield return Case("bare function", Edit(Marker, $"(import \"launch\" (func)) {Marker}"), "imports launch, which this host lacks");
        yield return Case("unknown function", Edit(
            "(export \"set-state\" (func (param \"b", "(export \"fly\" (func)) (export \"set-state\" (func (param \"b"), "`fly`, which");
        yield return Case("unknown WASI function", Edit("subscribe-duration", "subscribe-forever"), "subscribe-forever");
        yield return Case("wrong field", Edit("(option u64)", "(option u32)"), "with the wrong signature");
        yield return Case("wrong core type", Edit("(func $receive (param i32))", "(func $receive (param i64))"), "type");
        yield return Case("wrong core type behind a table", Edit(
            (Marker, $"{FilledTable} {Marker}"), ("(func $receive (param i32))", "(func $receive (param i64))")), "type");
        yield return Case("wrong core init", Edit("(param i32 i32) (local $i", "(param i64) (local $i"), "type");
        yield return Case("invalid code", Wat.Process("i32.add"), "type mismatch");
        yield return Case(
            "too much memory", Edit("(export \"memory\") 32)", "(export \"memory\") 5000)"), "Raise NodeLimits.MaxMemoryBytes");
        yield return Case("many memories", Edit("(export \"memory\") 32)", "(export \"memory\") 32)" + string.Concat(Enumerable.Repeat(" (memory 0)", 40))),
            "41 memories, and the most is 32");
        yield return Case("shared memory", Edit("(export \"memory\") 32)", "(export \"memory\") 32 32 shared)"), "memory");
    }

    [TestCaseSource(nameof(Files))]
    public void The_error_names_the_file_and_the_cause(byte[] wasm, string cause) => Assert.That(
        () => Node.LoadComponent(wasm, "app.wasm"),
        Throws.TypeOf<InvalidComponentException>().With.Message.StartsWith("Cannot load app.wasm: ").And.Message.Contains(cause));

    [Test]
    public async Task An_import_of_types_alone_needs_nothing()
    {
        var api = """(import "app:chat/api@0.1.0" (instance (type $t (record (field "a" u8))) (export "t" (type (eq $t)))))""";
        Assert.That(await FinalStateAsync(Run(Edit(Marker, api + Marker))), Is.Empty);
    }

    [Test]
    public void A_component_with_nested_ones_needs_the_general_path()
    {
        WasmLinking Load() => ((WasmProgram)Node.LoadComponent(Edit(Marker, "(component)" + Marker), "app.wasm")).Path;
        if (WasmLinking == WasmLinking.Direct)
            Assert.That(Load,
                Throws.TypeOf<InvalidComponentException>().With.Message.Contains("as it has nested components. Set WasmOptions.Linking"));
        else
            Assert.That(Load(), Is.EqualTo(WasmLinking.General));
    }

    private static byte[] Importing(string name) => Edit(Marker, $"(import \"{name}\" (instance (export \"handle\" (func)))) {Marker}");

    private static byte[] Edit(string old, string replacement) => Edit((old, replacement));

    private static byte[] Edit(params (string Old, string New)[] edits) => Wat.Assemble(edits.Aggregate(
        Wat.ProcessText(""),
        (text, edit) => text.Contains(edit.Old) ? text.Replace(edit.Old, edit.New) : throw new ArgumentException($"No {edit.Old}.")));
}
