using System.Security.Cryptography;
using ProcessLib.Framework.Patcher;

if (args is not [var patchesFile, var listFile, var output])
{
    Console.Error.WriteLine("Usage: <ProcessLib.Framework.dll> <file that lists the framework's assemblies> <output folder>");
    return 2;
}

try
{
    using var framework = new FrameworkFiles([.. File.ReadAllLines(listFile), patchesFile]);
    var patches = framework.Modules.Single(module => module.FileName == patchesFile);
    var changed = Patch.ReadAll(patches).SelectMany(patch => patch.Apply(framework.Modules))
        .Concat(Subclasses.Derive(patches, framework.Modules))
        .Concat(new Explanations(patches).AddTo(framework.Modules))
        .Concat(framework.PrivateCopies)
        .Append(patches)
        .ToHashSet();
    Patch.RemoveAttributes(patches);
    foreach (var library in framework.PrivateCopies)
        PrivateCopy.Hide(library, patches);

    // An assembly that an earlier build left would be packed with the rest.
    foreach (var old in Directory.GetFiles(output, "*.dll"))
        File.Delete(old);

    // A component is made anew when this changes.
    using var version = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    foreach (var module in framework.Modules)
    {
        var bytes = changed.Contains(module) || FrameworkFiles.IsPrecompiled(module)
            ? FrameworkFiles.Write(module)
            : File.ReadAllBytes(module.FileName);
        File.WriteAllBytes(Path.Combine(output, module.Assembly.Name.Name + ".dll"), bytes);
        version.AppendData(bytes);
    }

    File.WriteAllText(Path.Combine(output, "version.txt"), Convert.ToHexStringLower(version.GetHashAndReset()));
    return 0;
}
catch (PatchException e)
{
    Console.WriteLine($"ProcessLib.Framework : error PATCH: {e.Message}");
    return 1;
}
