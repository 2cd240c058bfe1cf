namespace ProcessLib.ReferenceHost;

/// <summary>Has a node record its processes.</summary>
public static class RecordingExtensions
{
    private const long MostRunBytes = 1 << 30;

    /// <summary>
    /// Gives options with which a node keeps all that some packages' processes receive, for <c>pkit replay</c> and
    /// <see cref="Recording.Verify"/>. A process that cannot be recorded runs as usual, and the node prints why.
    /// </summary>
    /// <exception cref="IdFormatException">A package's id is not one.</exception>
    /// <exception cref="ArgumentException">The folder's path is empty, or a size is out of range.</exception>
    public static NodeOptions WithRecording(this NodeOptions options, RecordingOptions recording)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(recording);
        ArgumentException.ThrowIfNullOrEmpty(recording.Folder);
        ArgumentOutOfRangeException.ThrowIfLessThan(recording.MaxRunBytes, RecordingWriter.LeastBytes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(recording.MaxRunBytes, MostRunBytes);
        ArgumentOutOfRangeException.ThrowIfLessThan(recording.MaxFolderBytes, RecordingWriter.LeastBytes);

        var packages = recording.Packages.Select(PackageId.Parse).ToHashSet();
        var folder = new RecordingFolder(Path.GetFullPath(recording.Folder), recording.MaxRunBytes, recording.MaxFolderBytes);
        var recorder = new Recorder(folder);
        return options with
        {
            Processes = node =>
            {
                folder.Open();
                return options.Processes?.Invoke(node) ?? [];
            },
            RunProgram = (program, host) =>
            {
                if (ProcessInstance.OnThisThread is { } process && packages.Contains(process.Address.Package))
                    recorder.Run(process, host);
                else if (options.RunProgram is { } other)
                    other(program, host);
                else
                    program.Run(host);
            },
        };
    }
}
