using System.ComponentModel.DataAnnotations;
using ProcessLib;

namespace Todo;

// Other processes call this by message, and the page by the client that `pkit build` writes to pkg/ui.
[Contract]
public interface ITodo
{
    Item Add([Required(ErrorMessage = "An item needs a title.")] string title);
    Result<Item, string> Complete(ulong id);
    Result<Item, string> Reopen(ulong id);
    bool Remove(ulong id);
    List<Item> GetAll();
}

[Wire, WireSkipIfNull]
public sealed record Item(ulong Id, string Title, bool Done, DateTimeOffset? DoneAt = null);
