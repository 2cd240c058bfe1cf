using System.Reflection;
using ProcessLib.TestSupport;

namespace Build.Tests;

/// <summary>Our NuGet packages, packed from this build, and a place outside the checkout for projects that use them.</summary>
internal sealed class PackageFeed : IDisposable
{
    // No real package has this version, so no cache can stand in for what was just packed.
    private readonly string _version = $"0.0.0-test{Guid.NewGuid():N}"[..18];
    private readonly TempFolder _folder = new();

    public async Task PackAsync(params string[] projects)
    {
        var configuration = typeof(PackageFeed).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        await Task.WhenAll(projects.Select(project => Dotnet(
            Repository.PathOf($"src/{project}"),
            [
                "pack",
                "--no-build",
                "-c",
                configuration,
                "-o",
                _folder.PathOf("feed"),
                $"-p:PackageVersion={_version}",
                $"-p:NuspecOutputPath={_folder.PathOf("nuspec")}",
            ])
            .OutputAsync()));
    }

    /// <summary>Writes a console project that references one of our packages, and gives its folder.</summary>
    public string CreateProject(string relativeFolder, string program, string package = "ProcessLib.Build")
    {
        var folder = Directory.CreateDirectory(_folder.PathOf(relativeFolder)).FullName;
        File.WriteAllText(Path.Combine(folder, "Program.cs"), program);
        File.WriteAllText(Path.Combine(folder, Path.GetFileName(folder) + ".csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <NuGetAudit>false</NuGetAudit>
                <RestoreAdditionalProjectSources>{_folder.PathOf("feed")}</RestoreAdditionalProjectSources>
                <RestorePackagesPath>{_folder.PathOf("nuget packages")}</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="{package}" Version="{_version}" />
              </ItemGroup>
            </Project>
            """);
        return folder;
    }

    public static Command Dotnet(string folder, params string[] arguments) =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [.. arguments, "-v:normal", "-tl:off", "-nodeReuse:false"])
        {
            WorkingDirectory = folder,
            Timeout = TimeSpan.FromMinutes(10),

            // `dotnet test` sets these for its own SDK, and a folder without our global.json may choose another.
            Environment = { ["MSBuildExtensionsPath"] = null, ["MSBuildSDKsPath"] = null },
        };

    public void Dispose() => _folder.Dispose();
}
