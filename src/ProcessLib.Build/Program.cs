using ProcessLib.Build;

if (args is not [var requestFile])
{
    Console.Error.WriteLine("This program is run by ProcessLib.Build's targets. Reference that package, and use `dotnet build`.");
    return 2;
}

try
{
    Console.WriteLine(ComponentBuilder.Build(new BuildRequest(File.ReadAllLines(requestFile))));
    return 0;
}
catch (BuildException e)
{
    return Fail(e.Error, e.Message);
}
catch (Exception e) when (e is IOException or UnauthorizedAccessException)
{
    return Fail(BuildError.Files, $"{e.Message} Check that no other build of this project is running, and that obj can be written.");
}

// MSBuild takes a line of this form for an error.
static int Fail(BuildError error, string message)
{
    Console.WriteLine($"ProcessLib.Build : error PLB{(int)error:000}: {message.ReplaceLineEndings(" ")}");
    return 1;
}
