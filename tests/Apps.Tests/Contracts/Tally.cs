using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using RangeAttribute = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace ProcessLib.Tests.Contracts;

[Contract]
public interface ITally : IResettable
{
    Task<Result<ulong, string>> BumpAsync(string name, uint by);

    [ReadOnly(true)]
    ulong Total();

    ValueTask<string?> Echo(string? text, CancellationToken cancellationToken = default);

    [WireName("Enter", "OldEnter")]
    int Add([Range(1, 9)] int count, List<Entry> entries);

    ValueTask Fail(bool isRefusal);

    [Remote]
    string Who();

    [Local]
    int Secret();

    [Http("GET", "/total")]
    ulong Page();

    string Twice() => $"{Total()} {Total()}";
}

public interface IResettable
{
    void Reset();
}

[Wire]
public sealed record Entry([Required] string Title);

public sealed class Tally(AppState<Totals>? state = null, Address? caller = null) : ITally
{
    private readonly Totals _own = new();

    private Totals Totals => state?.Value ?? _own;

    public async Task<Result<ulong, string>> BumpAsync(string name, uint by)
    {
        await Task.Yield();
        return name.Length == 0 ? "no name" : Totals.Count += by;
    }

    public ulong Total() => Totals.Count;

    public ValueTask<string?> Echo(string? text, CancellationToken cancellationToken) =>
        new(cancellationToken.CanBeCanceled ? text : "no token");

    public int Add(int count, List<Entry> entries) => count * entries.Count;

    public ValueTask Fail(bool isRefusal)
    {
        Totals.Count = 999;
        throw isRefusal ? new RequestRefusedException("Not today.") : new InvalidOperationException("the password is hunter2");
    }

    public string Who() => $"{caller}";

    public int Secret() => 42;

    public ulong Page() => Totals.Count;

    public void Reset() => Totals.Count = 0;
}
