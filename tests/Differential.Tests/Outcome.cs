namespace Differential.Tests;

/// <summary>How one run of a case ended.</summary>
internal abstract record Outcome
{
    public sealed record Returned(string Text) : Outcome
    {
        public override string ToString() => $"returned: {Text}";
    }

    public sealed record Threw(string Message, string Details) : Outcome
    {
        public override string ToString() => $"threw: {Details}";
    }

    public sealed record Ended(string Report) : Outcome
    {
        public override string ToString() => $"ended the process: {Report}";
    }
}
