namespace ProcessLib.ReferenceHost;

/// <summary><c>terminal:terminal:sys</c>: runs each typed line's scripts, without waiting for one line before it takes the next.</summary>
internal sealed class TerminalProcess(ProcessContext process, TerminalDriver driver, PermissionPolicy policy)
{
    /// <summary>How a print that reports a line that could not be started begins, in Hyperdrive's terminal too.</summary>
    public const string ErrorPrefix = "error calling script: ";

    // How long the last script of a line may take to answer, if that is how it gives its output. The node keeps the request as long.
    private const ulong UnaskedAnswerSeconds = 24 * 60 * 60;

    private readonly Aliases _aliases = new(process.GetStateBytes());
    private readonly ScriptLauncher _launcher = new(process, driver.NewScriptName, policy);

    // Each line in progress, by the script that it is waiting for.
    private readonly Dictionary<ProcessId, Job> _jobs = [];

    public static ProcessId Id => SystemProcesses.Terminal;

    public static BuiltInPackage BuiltIn { get; } = new(Id.Package.ToString())
    {
        Processes =
        [
            new(Id.Name, node => process => new TerminalProcess(process, node.Terminal, node.Policy).Run(node.Options.Http.ExposeLocal))
            {
                IsRoot = true,
            },
        ],
    };

    private void Run(bool isOpenToTools)
    {
        // A tool can look for the scripts' files before any line is typed.
        if (isOpenToTools)
            _launcher.TryWriteBuiltIns();
        while (true)
        {
            switch (process.Receive())
            {
                case IncomingRequest request when request.Source.Node == process.Address.Node:
                    Handle(request);
                    break;
                case IncomingResponse { Context: { } script } response:
                    OnOutput(Json.Deserialize<ProcessId>(script.Span), response.Text);
                    break;

                // The notice of a script's end reports that.
                case SendError { Reason: not (SendErrorReason.Ended or SendErrorReason.OverBudget) } error:
                    OnSilence(error.Request.Target.Process);
                    break;
            }
        }
    }

    private void Handle(IncomingRequest request)
    {
        if (request.Source == process.Address && request.Metadata == TerminalDriver.ExitMetadata)
            OnExit(request.ReadJson<ScriptExit>());
        else if (request.Source == process.Address)
            Begin(request.Text, ticket: request.Metadata);
        else if (request.Metadata == Script.FailedMetadata && _jobs.Remove(request.Source.Process, out var job))
            driver.Finish(job.Ticket, request.Text);
        else if (request.Source.Package == process.Package && Json.TryDeserialize<TerminalRequest>(request.Body.Span, out var body))
            request.RespondJson(_aliases.Answer(process, body));
        else
            process.Print($"ignored a request from {request.Source}: only typed lines are commands.", verbosity: 2);
    }

    private void Begin(string line, string? ticket)
    {
        try
        {
            // Every name is looked up first, so that a slip at the end of a pipe does not leave its start done.
            var stages = TerminalLine.Parse(line).Select(stage => (stage, _aliases.Resolve(stage.Name))).ToList();
            if (stages.Count == 0)
                driver.Finish(ticket, null);
            else
                Advance(new Job(ticket, new(stages)), input: "");
        }
        catch (ScriptException e)
        {
            Fail(ticket, ErrorPrefix + e.Message);
        }
    }

    /// <summary>Starts the line's next script. Piped output only joins its arguments, so a <c>|</c> in it starts nothing.</summary>
    private void Advance(Job job, string input)
    {
        (job.Current, var script) = job.Stages.Dequeue();
        var arguments =
            input.Length == 0 ? job.Current.Arguments
            : job.Current.Arguments.TrimEnd() is { Length: > 0 } typed ? $"{typed} {input}"
            : input;
        try
        {
            var added = _launcher.Add(script);
            if (driver.IsOver(job.Ticket))
            {
                Tell(new KernelCommand.KillProcess(added));
                return;
            }

            // The arguments wait in its mailbox, so a script that crashes at once is not mistaken for one that timed out.
            _jobs[added] = job;
            process.Send(new Request(process.Local(added), arguments)
            {
                Metadata = Script.WatchMetadata,
                TimeoutSeconds = job.Current.PipeSeconds ?? (driver.AnswersUnasked(added) ? UnaskedAnswerSeconds : null),
                Context = Json.Serialize(added),
            });
            Tell(new KernelCommand.RunProcess(added));
        }
        catch (ScriptException e)
        {
            Fail(job.Ticket, ErrorPrefix + e.Message);
        }
    }

    // Not a call: its timeout would run alongside the script, and a jump of the clock would end the terminal.
    private void Tell(KernelCommand command) => process.Send(new Request(process.Local(SystemProcesses.Kernel), Json.Serialize(command)));

    private void OnOutput(ProcessId script, string output)
    {
        if (!_jobs.TryGetValue(script, out var job))
            return;
        if (job.Stages.Count > 0)
        {
            _jobs.Remove(script);
            Advance(job, output);
        }
        else if (output.Length > 0)
        {
            process.Print(output);
        }
    }

    private void OnSilence(ProcessId script)
    {
        if (!_jobs.TryGetValue(script, out var job) || job.Current.PipeSeconds is not { } seconds)
            return;
        _jobs.Remove(script);
        Tell(new KernelCommand.KillProcess(script));
        Fail(job.Ticket, $"script timed out: {job.Current.Name} gave no output in {seconds} s, and was ended. For more time, write |N.");
    }

    private void OnExit(ScriptExit exit)
    {
        if (!_jobs.Remove(exit.Script, out var job))
            return;

        // The kernel has printed a crash already.
        if (exit.Crash is not null)
            driver.Finish(job.Ticket, exit.Crash);
        else if (exit.WasKilled)
            Fail(job.Ticket, $"{job.Current.Name} was killed.");
        else if (job.Stages.Count > 0)
            Fail(
                job.Ticket,
                $"{job.Current.Name} ended without answering the pipe. A script gives its output as the response when one is expected.");
        else
            driver.Finish(job.Ticket, null);
    }

    private void Fail(string? ticket, string error)
    {
        if (driver.IsOver(ticket))
            return;
        process.Print(error);
        driver.Finish(ticket, error);
    }

    private sealed record Job(string? Ticket, Queue<(Stage Stage, ProcessId Script)> Stages)
    {
        public Stage Current { get; set; } = Stages.Peek().Stage;
    }
}
