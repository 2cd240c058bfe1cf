namespace ProcessLib.Tests;

/// <summary>Probes under a dialect, which send literal bodies to the real services.</summary>
public abstract class DialectFixture : NodeFixture
{
    protected const string AppId = "my_app:my_app:test.os";

    protected static Func<ProcessDefinition, ProcessDefinition> In(Dialect dialect) =>
        definition => definition with { Program = definition.Program.WithDialect(dialect) };

    protected static string[] Spell(IEnumerable<Capability> capabilities, string issuer) =>
        [
            .. capabilities
                .Where(capability => capability.Issuer.Process.Name == issuer && capability.Params != "\"messaging\"")
                .Select(capability => capability.Params)
                .Order(),
        ];

    protected static Task<IReadOnlyList<Capability>> StoreOf(Probe probe) => probe.RunAsync(process => process.GetCapabilities());

    protected Probe Old(Dialect dialect = Dialect.Kinode09, string id = AppId) => Test.AddProbe(id, In(dialect));

    protected Address Service(string name) => Local($"{name}:distro:sys");

    protected async Task<string> Say(Probe probe, string service, string body, Blob? blob = null) =>
        (await probe.CallAsync(Ask(Service(service), body) with { Blob = blob })).Text;
}
