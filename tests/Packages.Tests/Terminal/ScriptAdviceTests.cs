namespace ProcessLib.Tests;

/// <summary>A script's id is new at each run, so advice on its rights must name its entry.</summary>
public class ScriptAdviceTests : PackageFixture
{
    [TestCase(true, "our@main:app:test.os", "Add \"main:app:test.os\" to \"grant_capabilities\"")]
    [TestCase(false, "our@main:app:test.os", "Add \"main:app:test.os\" to \"request_capabilities\"")]
    [TestCase(true, "far.os@main:app:test.os", "Set \"request_networking\": true")]
    public async Task A_refusal_points_to_scripts_json(bool isAppPublic, string target, string advice)
    {
        await Install(Draft().Process("main", isPublic: isAppPublic).Script("call"));

        var typed = TypeBad($"call:app:test.os {target}");
        await Test.AdvanceAsync(5 * Second);

        Assert.That(await typed, Does.Contain($"{advice} in the script's entry in the scripts.json of app:test.os"));
    }
}
