namespace ProcessLib.ReferenceHost;

/// <summary>
/// Pending requests by deadline. Most are answered long before it, so unlike <c>PriorityQueue</c> it removes any one quickly.
/// </summary>
internal sealed class DeadlineHeap
{
    private readonly List<PendingRequest> _items = [];

    public PendingRequest? Earliest => _items.Count > 0 ? _items[0] : null;

    public void Add(PendingRequest item)
    {
        _items.Add(item);
        Settle(item, _items.Count - 1);
    }

    public void Remove(PendingRequest item)
    {
        var last = _items[^1];
        _items.RemoveAt(_items.Count - 1);
        if (last != item)
            Settle(last, item.HeapIndex);
        item.HeapIndex = -1;
    }

    private void Settle(PendingRequest item, int index)
    {
        while (index > 0 && _items[(index - 1) / 2].Deadline > item.Deadline)
            index = Move((index - 1) / 2, index);
        for (var child = (2 * index) + 1; child < _items.Count; child = (2 * index) + 1)
        {
            if (child + 1 < _items.Count && _items[child + 1].Deadline < _items[child].Deadline)
                child++;
            if (_items[child].Deadline >= item.Deadline)
                break;
            index = Move(child, index);
        }

        _items[index] = item;
        item.HeapIndex = index;
    }

    private int Move(int from, int to)
    {
        _items[to] = _items[from];
        _items[to].HeapIndex = to;
        return from;
    }
}
