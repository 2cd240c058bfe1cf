using System.Text;
using ProcessLib.Hosting;

namespace ProcessLib.Guest;

/// <summary>Turns what is written to the console into prints at level 0, one for each line.</summary>
internal sealed class TerminalWriter(IStandard standard) : TextWriter
{
    // Text without line ends is printed in pieces, so that it cannot pile up.
    private const int MaxPending = 1 << 16;

    private readonly StringBuilder _line = new();

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => Write(new ReadOnlySpan<char>(in value));

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

    public override void Write(ReadOnlySpan<char> buffer)
    {
        for (int end; (end = buffer.IndexOf('\n')) >= 0; buffer = buffer[(end + 1)..])
        {
            _line.Append(buffer[..end]);
            if (_line.Length > 0 && _line[^1] == '\r')
                _line.Length--;
            PrintLine();
        }

        _line.Append(buffer);
        if (_line.Length >= MaxPending && !char.IsHighSurrogate(_line[^1]))
            PrintLine();
    }

    public override void Flush()
    {
        if (_line.Length > 0)
            PrintLine();
    }

    private void PrintLine()
    {
        standard.PrintToTerminal(0, _line.ToString());
        _line.Clear();
    }
}
