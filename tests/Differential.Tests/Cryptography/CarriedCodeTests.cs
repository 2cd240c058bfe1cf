using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using ProcessLib.ReferenceHost;

namespace Differential.Tests;

/// <summary>A program carries only the algorithms that it uses.</summary>
public sealed class CarriedCodeTests
{
    [TestCase("ShaOnly")]
    [TestCase("Md5Only")]
    public async Task What_is_left_still_works(string name)
    {
        var guest = Guest.Named(name);
        await using var desktop = new CaseProcess(_ => ProcessProgram.FromAssembly(guest.AssemblyPath));
        await using var component = new CaseProcess(node => node.LoadComponent(guest.ComponentPath));
        Assert.That(await component.RunAsync("text"), Is.InstanceOf<Outcome.Returned>().And.EqualTo(await desktop.RunAsync("text")));
    }

    [Test]
    public void Sha_and_what_builds_on_it_bring_no_BouncyCastle() => Assert.That(
        Directory.GetFiles(Trimmed("ShaOnly")).Select(Path.GetFileName),
        Has.Member("System.Security.Cryptography.dll").And.None.Contains("BouncyCastle"));

    [Test]
    public void Md5_brings_no_other_algorithm()
    {
        using var image = new PEReader(File.OpenRead(Path.Combine(Trimmed("Md5Only"), "ProcessLib.BouncyCastle.dll")));
        var metadata = image.GetMetadataReader();
        var types = metadata.TypeDefinitions.Select(type => metadata.GetString(metadata.GetTypeDefinition(type).Name));
        Assert.That(types, Has.Member("MD5Digest").And.None.Match("Rsa|Aes|Sha|Keccak|BigInteger|Curve"));
    }

    private static string Trimmed(string name)
    {
        var output = new FileInfo(Guest.Named(name).AssemblyPath).Directory!;
        return Path.Combine(output.FullName, "../../../obj", output.Parent!.Name, output.Name, "component/trimmed");
    }
}
