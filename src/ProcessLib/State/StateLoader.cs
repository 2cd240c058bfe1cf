using System.Runtime.CompilerServices;

namespace ProcessLib;

/// <summary>Reads a state, and makes sure that one which is about to be stored can be read.</summary>
internal sealed class StateLoader<T>(WireConverter<T> converter) : WireConverter<T>
{
    // A second copy of a larger state would leave the heap in pieces too small for its JSON.
    private const int MostToReadBack = 8 << 20;

    public override T Read(ref WireReader reader)
    {
        if (reader.Length > StateImage.SmallBytes)
            reader.SaveMemory();
        return converter.Read(ref reader);
    }

    public override void Write(WireWriter writer, T value) => converter.Write(writer, value);

    /// <summary>Throws unless a new run of the process could load the image.</summary>
    /// <param name="image">The JSON of the value, which is still in memory.</param>
    /// <param name="heap">The component's heap, or null in-process.</param>
    /// <param name="isNoLarger">Whether it asks no more of the memory than a state that has loaded.</param>
    /// <exception cref="System.Text.Json.JsonException">It does not read back, as a NaN does not.</exception>
    /// <exception cref="InsufficientMemoryException">It would not fit.</exception>
    public void Check(StateImage image, ComponentHeap? heap, bool isNoLarger)
    {
        if (heap is null || Math.Max(image.Length, image.Weight) <= StateImage.SmallBytes)
        {
            ReadBack(image);
            return;
        }

        // Loading makes about as much as is in memory now. It makes more if the value holds one object in many places.
        heap.Collect();
        var present = heap.Live - image.Capacity;
        var loaded = Math.Max(present, image.Weight);

        // The collector lets the heap grow by a third between its runs.
        var garbage = (loaded + image.Length) / 3;

        // An undoing loads it in this run, where the holes that large objects leave may not take their copies.
        var spare = garbage + image.LargeWeight;
        if ((image.HasLostNumber || image.Weight <= MostToReadBack) && heap.HasRoom(ComponentHeap.CostOf(loaded) + garbage))
        {
            ReadBack(image);
            heap.Collect();
        }
        else if (image.HasLostNumber || !(isNoLarger || heap.HasRoom(ComponentHeap.CostOf(loaded - present) + spare)))
        {
            throw new InsufficientMemoryException();
        }
    }

    // In a frame of its own, so that nothing on the stack keeps the copy.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadBack(StateImage image) => Json.Deserialize(image.Json.Span, this);
}
