namespace ProcessLib.ReferenceHost;

/// <summary>Defines this package's processes, which are private apps that run in the host and always restart.</summary>
internal static class SystemProcess
{
    /// <param name="node">Its node.</param>
    /// <param name="id">Its id.</param>
    /// <param name="partners">Whom it may message, and who may message it. The timer and the terminal are added.</param>
    /// <param name="setUp">Adds its handlers.</param>
    /// <param name="more">Other capabilities that it holds.</param>
    public static ProcessDefinition Define(
        Node node,
        ProcessId id,
        ProcessId[] partners,
        Action<ProcessApp> setUp,
        params Capability[] more)
    {
        partners = [.. partners, SystemProcesses.Timer, SystemProcesses.Terminal];
        var program = ProcessProgram.InProcess(_ =>
        {
            var app = ProcessApp.Create();
            setUp(app);
            app.Run();
        });
        return new(id, program)
        {
            OnExit = OnExit.Restart,
            Capabilities = [.. partners.Select(partner => Capability.Messaging(partner.At(node.Name))), .. more],
            Grants = [.. partners.Select(partner => new CapabilityGrant(partner))],
        };
    }

    /// <summary>Starts work that outlives the handler that wants it, and that several may wait for. It must not throw.</summary>
    public static Task Share(this ProcessApp app, Func<Task> work)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        app.RunInBackground(async _ =>
        {
            try
            {
                await work();
            }
            finally
            {
                done.SetResult();
            }
        });
        return done.Task;
    }

    /// <summary>Waits for a task, but no longer than <paramref name="most"/>. The task goes on.</summary>
    public static async Task WaitAsync(this ProcessContext process, Task task, TimeSpan most)
    {
        if (task.IsCompleted)
            return;
        using var done = new CancellationTokenSource();
        await Task.WhenAny(task, process.SleepAsync(most, done.Token));
        done.Cancel();
    }
}
