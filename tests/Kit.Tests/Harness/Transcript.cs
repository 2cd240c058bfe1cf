using System.Text;

namespace ProcessLib.Kit.Tests;

/// <summary>Text that is being written, which a test can wait on.</summary>
internal sealed class Transcript(Transcript? copyTo = null) : TextWriter
{
    private readonly StringBuilder _text = new();
    private TaskCompletionSource _grown = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override Encoding Encoding => Encoding.UTF8;

    public string[] Lines => ToString().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Ends at the next write.</summary>
    public Task Grown => Volatile.Read(ref _grown).Task;

    public override void Write(char value) => Write(value.ToString());

    public override void WriteLine(string? value) => Write(value + "\n");

    public override void Write(string? value)
    {
        lock (_text)
            _text.Append(value);
        copyTo?.Write(value);
        Interlocked.Exchange(ref _grown, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }

    public override string ToString()
    {
        lock (_text)
            return _text.ToString();
    }
}
