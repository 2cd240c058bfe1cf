using ProcessLib;

var process = ProcessContext.Current;
if (Worker.IsWorker(process))
{
    Worker.Run(process);
    return;
}

var app = ProcessApp.Create();
app.UseValidation(); // Enforces [Required], [Range] and their kin on requests.
var shelf = new FileShelf(app);

// Level 0 is always shown, and level 1 with --verbosity 1.
shelf.Progressed += progress => process.Print($"{progress.Name}: {progress.Progress}%", progress.Progress == 100 ? (byte)0 : (byte)1);
shelf.Failed += (name, error) => process.Print($"{name} was not downloaded: {error.ReplaceLineEndings(" ")}");

// So that a new node has something to share.
if (shelf.Drive.List().Count == 0)
    shelf.Drive.File($"{process.Address.Node}.txt").WriteAllText($"Hello from {process.Address.Node}!");

app.Run();
