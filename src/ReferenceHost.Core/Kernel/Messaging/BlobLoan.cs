using System.Buffers;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A pooled array behind a large blob. A fresh one costs ten times as much as filling it, which would dominate streaming a file.
/// It goes back only where its one user is provably done; any other blob is simply left to the collector.
/// </summary>
internal sealed class BlobLoan
{
    private const int Smallest = 80 << 10;
    private const int Largest = 16 << 20;

    private readonly byte[] _array;
    private volatile Holder _holder;

    private BlobLoan(byte[] array, Holder holder) => (_array, _holder) = (array, holder);

    public enum Holder
    {
        /// <summary>Anyone may have it, so it never goes back.</summary>
        Anyone,

        /// <summary>A caller that is blocked on its request, and the service that handles it.</summary>
        CallerAndService,

        /// <summary>Only that caller.</summary>
        Caller,

        /// <summary>Only whoever receives the response.</summary>
        Receiver,
    }

    /// <summary>Gives a blob whose <paramref name="bytes"/> the caller must fill entirely.</summary>
    public static Blob Allocate(int length, string? mime, Holder holder, out Span<byte> bytes)
    {
        var isPooled = holder != Holder.Anyone && length is >= Smallest and <= Largest;
        var array = isPooled ? ArrayPool<byte>.Shared.Rent(length) : GC.AllocateUninitializedArray<byte>(length);
        bytes = array.AsSpan(0, length);
        return new Blob(array.AsMemory(0, length), mime) { Loan = isPooled ? new BlobLoan(array, holder) : null };
    }

    /// <summary>A service says that it keeps nothing of a request's blob.</summary>
    public static void Finish(Blob? blob)
    {
        if (blob?.Loan is BlobLoan { _holder: Holder.CallerAndService } loan)
            loan._holder = Holder.Caller;
    }

    /// <summary>The blob is being passed on.</summary>
    public static Blob? Share(Blob? blob)
    {
        if (blob?.Loan is BlobLoan loan)
            loan._holder = Holder.Anyone;
        return blob;
    }

    /// <summary><paramref name="holder"/> is done with the blob. If nobody else can have it, its array goes back.</summary>
    public static void Release(Blob? blob, Holder holder)
    {
        if (blob?.Loan is not BlobLoan loan || loan._holder != holder)
            return;
        loan._holder = Holder.Anyone;
        ArrayPool<byte>.Shared.Return(loan._array);
    }
}
