using ProcessLib;

namespace TypedEcho;

[Wire]
public sealed record Item(ulong Id, string Title, bool Done);

[Wire]
public abstract record ItemRequest
{
    public sealed record Toggle(ulong Id, string Title, bool Done) : ItemRequest;
}
