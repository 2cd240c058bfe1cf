using System.Text;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Converts between the SDK's types and Wasmtime's component values, for one call. It shares nothing with the direct path's codec,
/// so each checks the other in tests.
/// </summary>
internal sealed class GeneralValues(NodeLimits limits, WitGeneration generation)
{
    public const string TooLarge = "One of its calls carried more data than the general path can: about 2 MiB out, and 16 MiB in. " +
        "Send the data in parts.";

    // Wasmtime makes a value of each byte, twice over, so this many take over a gigabyte for a moment.
    public const int MaxBytesIn = 16 << 20;

    private CallBudget _budget = new(limits);

    public static Value Of(ProcessId id) => Value.Record(
        ("process-name", Value.String(id.Name)),
        ("package-name", Value.String(id.Package.Name)),
        ("publisher-node", Value.String(id.Package.Publisher)));

    public static Value Of(Address address) => Value.Record(("node", Value.String(address.Node)), ("process", Of(address.Process)));

    public static Value Of(ReadOnlyMemory<byte>? bytes) => Value.Option(bytes is { } some ? Value.Bytes(Bounded(some.Span)) : null);

    public static Value Of(Blob? blob)
    {
        CheckSize(blob?.Bytes.Length ?? 0);
        return Value.Option(blob is null ? null : Value.Record(("mime", Of(blob.Mime)), ("bytes", Value.Bytes(blob.Bytes.Span))));
    }

    public static Value Of(IReadOnlyList<Capability> capabilities) =>
        Value.List([.. capabilities.Select(capability =>
            Value.Record(("issuer", Of(capability.Issuer)), ("params", Value.String(capability.Params))))]);

    public static Value Of(OnExit onExit)
    {
        CheckSize(onExit.Requests.Sum(SizeOf));
        return onExit.Kind switch
        {
            OnExitKind.None => Value.Variant("none"),
            OnExitKind.Restart => Value.Variant("restart"),
            _ => Value.Variant(
                "requests", Value.List([.. onExit.Requests.Select(each => Value.Tuple(Of(each.Target), Of(each), Of(each.Blob)))])),
        };
    }

    /// <summary>The result of <c>receive</c>, or without <paramref name="withContext"/> that of <c>send-and-await-response</c>.</summary>
    public Value Outcome(Message message, bool withContext)
    {
        if (message is IncomingMessage incoming)
        {
            CheckSize(incoming.Body.Length);
            return Value.Ok(Value.Tuple(Of(incoming.Source), Of(incoming)));
        }

        var (kind, request) = (((SendError)message).Kind, ((SendError)message).Request);
        CheckSize(Math.Max(request.Body.Length, request.Blob?.Bytes.Length ?? 0));
        var error = Value.Record(
        [
            ("kind", Value.Enum(kind == SendErrorKind.Offline ? "offline" : "timeout")),
            .. generation.HasErrorTarget() ? [("target", Of(request.Target))] : Array.Empty<(string, Value)>(),
            ("message", Value.Variant("request", Of(request))),
            ("lazy-load-blob", Of(request.Blob)),
        ]);
        return Value.Error(withContext ? Value.Tuple(error, Of(request.Context)) : error);
    }

    public string ReadString(Value value)
    {
        _budget.Spend(value.AsUtf8.Length);
        return Encoding.UTF8.GetString(value.AsUtf8);
    }

    public string? ReadOptionalString(Value value) => value.AsOption is { } text ? ReadString(text) : null;

    public byte[] ReadBytes(Value value)
    {
        var items = value.AsList;
        _budget.Spend(items.Length);
        var bytes = new byte[items.Length];
        for (var i = 0; i < bytes.Length; i++)
            bytes[i] = items[i].AsU8;
        return bytes;
    }

    public T[] ReadList<T>(Value value, Converter<Value, T> read)
    {
        _budget.Spend((long)value.AsList.Length * CallBudget.ItemBytes);
        return Array.ConvertAll(value.AsList.ToArray(), read);
    }

    public Capability[] ReadCapabilities(Value value) =>
        ReadList(value, item => new Capability(ReadAddress(item["issuer"]), ReadString(item["params"])));

    public CapabilityGrant ReadGrant(Value value) =>
        generation.HasGrantParams()
            ? new CapabilityGrant(ReadProcessId(value[0]), ReadString(value[1]))
            : new CapabilityGrant(ReadProcessId(value));

    public OnExit ReadOnExit(Value value) => value.Case switch
    {
        "none" => OnExit.None,
        "restart" => OnExit.Restart,
        _ => OnExit.Send(ReadList(value.Payload, item => ReadRequest(item[0], item[1], null, item[2]))),
    };

    public Request ReadRequest(Value target, Value request, Value? context, Value blob) =>
        new(ReadAddress(target), ReadBytes(request["body"]))
        {
            Inherit = request["inherit"].AsBool,
            TimeoutSeconds = request["expects-response"].AsOption?.AsU64,
            Metadata = ReadOptionalString(request["metadata"]),
            Capabilities = ReadCapabilities(request["capabilities"]),
            Context = context?.AsOption is { } bytes ? ReadBytes(bytes) : default(ReadOnlyMemory<byte>?),
            Blob = ReadBlob(blob),
        };

    public Response ReadResponse(Value response, Value blob) => new(ReadBytes(response["body"]))
    {
        Inherit = response["inherit"].AsBool,
        Metadata = ReadOptionalString(response["metadata"]),
        Capabilities = ReadCapabilities(response["capabilities"]),
        Blob = ReadBlob(blob),
    };

    private static long SizeOf(Request request) =>
        (long)request.Body.Length + (request.Blob?.Bytes.Length ?? 0) + (request.Context?.Length ?? 0);

    // Called before a result is built, as nothing would free half of one.
    private static void CheckSize(long bytes)
    {
        if (bytes > MaxBytesIn)
            throw new GuestFaultException(TooLarge);
    }

    private static ReadOnlySpan<byte> Bounded(ReadOnlySpan<byte> bytes)
    {
        CheckSize(bytes.Length);
        return bytes;
    }

    private static Value Of(string? text) => Value.Option(text is null ? null : Value.String(text));

    private static Value Of(IncomingMessage message)
    {
        if (message is IncomingRequest request)
            return Value.Variant(
                "request", Request(request.Inherit, request.TimeoutSeconds, request.Body, request.Metadata, request.Capabilities));
        var response = Value.Record(
            ("inherit", Value.Bool(message.Inherit)),
            ("body", Value.Bytes(message.Body.Span)),
            ("metadata", Of(message.Metadata)),
            ("capabilities", Of(message.Capabilities)));
        return Value.Variant("response", Value.Tuple(response, Of(((IncomingResponse)message).Context)));
    }

    private static Value Of(Request request) =>
        Request(request.Inherit, request.TimeoutSeconds, request.Body, request.Metadata, request.Capabilities);

    private static Value Request(
        bool inherit, ulong? timeout, ReadOnlyMemory<byte> body, string? metadata, IReadOnlyList<Capability> capabilities) =>
        Value.Record(
            ("inherit", Value.Bool(inherit)),
            ("expects-response", Value.Option(timeout is { } seconds ? Value.U64(seconds) : null)),
            ("body", Value.Bytes(body.Span)),
            ("metadata", Of(metadata)),
            ("capabilities", Of(capabilities)));

    private Blob? ReadBlob(Value value) => value.AsOption is { } blob
        ? new Blob(ReadBytes(blob["bytes"]), ReadOptionalString(blob["mime"]))
        : null;

    private ProcessId ReadProcessId(Value value) => new(
        ReadString(value["process-name"]),
        new PackageId(ReadString(value["package-name"]), ReadString(value["publisher-node"]), default(Unchecked)),
        default(Unchecked));

    private Address ReadAddress(Value value) => new(ReadString(value["node"]), ReadProcessId(value["process"]), default(Unchecked));
}
