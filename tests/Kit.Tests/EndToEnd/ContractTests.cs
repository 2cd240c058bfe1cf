using System.IO.Compression;

namespace ProcessLib.Kit.Tests;

/// <summary>One package serves a contract, and another calls it knowing only its API.</summary>
[Category("EndToEnd")]
internal sealed class ContractTests : KitFixture
{
    [Test]
    public async Task A_contract_goes_into_the_api_and_gives_a_dependent_package_its_client()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();
        void Put(string path, string text) => Files.Update(Path.Combine(folder, path), text);
        await kit.RunAsync(folder, "new", "bank", "-t", "blank");
        await kit.RunAsync(folder, "new", "shop", "-t", "blank");
        Put("bank/bank/Program.cs", """
            using ProcessLib;
            var app = ProcessApp.Create();
            app.Serve<ILedger>(new Ledger()).AllowRemote();
            app.Run();
            [Contract] interface ILedger { long Sum(Dictionary<string, long> cents, string fee); }
            class Ledger : ILedger { public long Sum(Dictionary<string, long> cents, string fee) => cents.Values.Sum() + long.Parse(fee); }
            """);
        Put("shop/metadata.json", """
            {"package_name":"shop","publisher":"template.os","current_version":"0.1.0","dependencies":["bank:template.os"]}
            """);
        Put("shop/shop/Program.cs", """
            using ProcessLib;
            var app = ProcessApp.Create();
            var ledger = app.Process.Client<Api.Ledger.ILedger>(Address.Parse("our@bank:bank:template.os"), TimeSpan.FromMinutes(1));
            var fee = System.Text.Json.JsonDocument.Parse("\"2\"").RootElement;
            app.Handle((long cents) => ledger.SumAsync(new Dictionary<string, long> { ["a"] = cents }, fee));
            app.Run();
            """);
        Put("shop/Directory.Build.targets", """
            <Project><ItemGroup><ProcessApiForm Include="ledger.sum.fee" Form="json" /></ItemGroup></Project>
            """);

        // The caller is named first, and must be built last.
        var run = await kit.RunAsync(folder, "run", "shop", "bank", "--in-process", "-c", "m our@shop:shop:template.os 40 -a 60");
        Assert.That(run.Output.Lines, Does.Contain("42"));
        Assert.That(run.Error.ToString(), Does.Not.Contain("warning"));
        var api = Path.Combine(folder, "bank", "pkg", "api.zip");
        using (var zip = ZipFile.OpenRead(api))
        {
            var files = zip.Entries.ToDictionary(entry => entry.FullName, entry => new StreamReader(entry.Open()).ReadToEnd());
            Assert.That(files.Keys, Is.EqualTo(new[] { "bank-template-dot-os-v0.wit", "ledger.wit", "types-bank-template-dot-os-v0.wit" }));
            Assert.That(files["ledger.wit"], Does.Contain("    record sum-signature-remote {\n"));
            Assert.That(
                files["types-bank-template-dot-os-v0.wit"],
                Is.EqualTo("world types-bank-template-dot-os-v0 {\n    import ledger;\n    include lib;\n}\n"));
        }

        Put("bank/bank/Program.cs", "ProcessLib.ProcessApp.Create().Run();");
        await kit.RunAsync(folder, "run", "bank", "--in-process", "-c", "echo built");
        Assert.That(api, Does.Not.Exist);
    }
}
