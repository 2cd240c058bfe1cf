using System.ComponentModel.DataAnnotations;
using ProcessLib;

namespace AppChecks;

[Contract]
public interface IRelay
{
    Dictionary<string, long> Times([Range(0, 100)] long factor, Dictionary<string, long> values);

    /// <summary>Calls <see cref="Times"/> of another process, and says what came of it.</summary>
    Task<string> AskAsync(Address other, long factor);
}

public sealed class Relay(ProcessContext process) : IRelay
{
    public Dictionary<string, long> Times(long factor, Dictionary<string, long> values) =>
        values.ToDictionary(entry => entry.Key, entry => entry.Value * factor);

    public async Task<string> AskAsync(Address other, long factor)
    {
        await Task.Yield();
        try
        {
            return $"{process.Client<IRelay>(other).Times(factor, new() { ["a"] = 2 })["a"]}";
        }
        catch (SendException e)
        {
            return $"{e.Reason}: {e.Error.Refusal}";
        }
    }
}
