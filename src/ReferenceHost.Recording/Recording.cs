namespace ProcessLib.ReferenceHost;

/// <summary>Makes a regression test of a file from <c>pkit run --record</c> or <see cref="RecordingExtensions.WithRecording"/>.</summary>
public static class Recording
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>
    /// Gives today's code all that the recorded process received, with no node. It must send and save what that one did, though it may
    /// print other things. If that one crashed, it must instead get through the last message.
    /// </summary>
    /// <param name="recording">The recording's file. The rest of its folder is not needed.</param>
    /// <param name="program">A component, or a process project's <c>.dll</c>, which then runs in-process.</param>
    /// <exception cref="ReplayException">It crashed, hung or did something else, or the recording is damaged.</exception>
    /// <exception cref="IOException">A file cannot be read.</exception>
    /// <exception cref="InvalidComponentException">The component cannot run.</exception>
    public static void Verify(string recording, string program)
    {
        ArgumentException.ThrowIfNullOrEmpty(recording);
        ArgumentException.ThrowIfNullOrEmpty(program);
        var file = RecordingFile.Read(recording);
        if (file.Damage is { } damage)
            throw new ReplayException(damage);
        if (new Replay(file) { Program = program, Patience = Patience }.Run(CancellationToken.None) is { IsGood: false } result)
            throw new ReplayException($"{Path.GetFileName(program)} fails the replay of {recording}.\n{result.Text}");
    }
}
