using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Decodes what <see cref="EntryWriter"/> encodes. Each method throws <see cref="InvalidDataException"/> at anything else.
/// </summary>
internal sealed class EntryReader(ReadOnlyMemory<byte> values)
{
    private ReadOnlyMemory<byte> _rest = values;

    public long Number()
    {
        var number = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Take(1).Span[0];
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return (long)number;
        }

        throw new InvalidDataException();
    }

    public long Number(long least, long most) =>
        Number() is var number && number >= least && number <= most ? number : throw new InvalidDataException();

    public bool Flag() => Number(0, 1) == 1;

    public ReadOnlyMemory<byte> Bytes() => Take(Number());

    public string Text() => Encoding.UTF8.GetString(Bytes().Span);

    public DateTimeOffset Time() => new(Number(0, DateTimeOffset.MaxValue.UtcTicks), TimeSpan.Zero);

    public ReadOnlyMemory<byte>? OptionalBytes() => Flag() ? Bytes() : default(ReadOnlyMemory<byte>?);

    public string? OptionalText() => Flag() ? Text() : null;

    public Address Address() => new(Text(), ProcessId(), default);

    public Blob? Blob()
    {
        if (!Flag())
            return null;
        var mime = OptionalText();
        return new Blob(Bytes(), mime);
    }

    public List<Capability> Capabilities() => List(() => new Capability(Address(), Text()));

    public Request Request()
    {
        var (target, content) = (Address(), Response());
        return new Request(target, content.Body)
        {
            Blob = content.Blob,
            Metadata = content.Metadata,
            Capabilities = content.Capabilities,
            Inherit = content.Inherit,
            TimeoutSeconds = Timeout(),
            Context = OptionalBytes(),
        };
    }

    public Response Response() =>
        new(Bytes()) { Blob = Blob(), Metadata = OptionalText(), Capabilities = Capabilities(), Inherit = Flag() };

    public Message Message(out long timestamp)
    {
        timestamp = Number();
        var kind = (MessageKind)Number(0, (int)MessageKind.SendError);
        if (kind == MessageKind.SendError)
            return new SendError(Flag() ? SendErrorKind.Offline : SendErrorKind.Timeout, Request());

        // The SDK takes a body's array as its own.
        var (source, content) = (Address(), Response());
        var (body, blob) = (content.Body.ToArray(), content.Blob);
        var (metadata, given, inherit) = (content.Metadata, content.Capabilities, content.Inherit);
        return kind == MessageKind.Request
            ? new IncomingRequest(source, body)
            { Blob = blob, Metadata = metadata, Capabilities = given, Inherit = inherit, TimeoutSeconds = Timeout() }
            : new IncomingResponse(source, body)
            { Blob = blob, Metadata = metadata, Capabilities = given, Inherit = inherit, Context = OptionalBytes() };
    }

    public OnExit OnExit() => ((OnExitKind)Number(0, (int)OnExitKind.Requests), List(Request)) switch
    {
        (OnExitKind.None, _) => ProcessLib.OnExit.None,
        (OnExitKind.Restart, _) => ProcessLib.OnExit.Restart,
        (_, var requests) => ProcessLib.OnExit.Send(requests),
    };

    public SpawnOptions Spawn() => new(Text())
    {
        Name = OptionalText(),
        OnExit = OnExit(),
        Capabilities = Capabilities(),
        Grants = List(() => new CapabilityGrant(ProcessId(), Text())),
        IsPublic = Flag(),
    };

    public ProcessId? Spawned(out SpawnError error)
    {
        var child = Flag() ? ProcessId() : null;
        error = child is not null ? default : Flag() ? SpawnError.NameTaken : SpawnError.NoFileAtPath;
        return child;
    }

    private ProcessId ProcessId() => new(Text(), new PackageId(Text(), Text(), default), default);

    private ulong? Timeout() => Flag() ? (ulong)Number() : null;

    private List<T> List<T>(Func<T> read)
    {
        List<T> items = [];
        for (var left = Number(0, _rest.Length); left > 0; left--)
            items.Add(read());
        return items;
    }

    private ReadOnlyMemory<byte> Take(long count)
    {
        if (count < 0 || count > _rest.Length)
            throw new InvalidDataException();
        var taken = _rest[..(int)count];
        _rest = _rest[(int)count..];
        return taken;
    }
}
