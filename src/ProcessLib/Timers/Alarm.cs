namespace ProcessLib;

/// <summary>One wait of <see cref="Alarms"/>.</summary>
/// <param name="due">When it ends, by <see cref="Exchange.Now"/>.</param>
/// <param name="order">Which goes first of two that end together.</param>
/// <param name="onRing">Gets the timer's response, or the error that came in its place.</param>
internal sealed class Alarm(double due, long order, Action<Message> onRing) : IComparable<Alarm>
{
    private Action<Message>? _onRing = onRing;

    public double Due { get; } = due;

    public long Order { get; } = order;

    /// <summary>Whether a timer of the node runs for it alone, and so brings back the prompt that it was set under.</summary>
    public bool HasOwnTimer { get; init; }

    public bool IsOver => _onRing is null;

    /// <summary>Any thread may call it.</summary>
    public void Cancel() => _onRing = null;

    public void Ring(Message outcome)
    {
        var ring = _onRing;
        _onRing = null;
        ring?.Invoke(outcome);
    }

    public int CompareTo(Alarm? other) => Due != other!.Due ? Due.CompareTo(other.Due) : Order.CompareTo(other.Order);
}
