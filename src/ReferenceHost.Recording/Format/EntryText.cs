using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace ProcessLib.ReferenceHost;

/// <summary>Says on one line what an entry holds, as what the process does: "responds: 42".</summary>
internal sealed class EntryText
{
    private readonly int _longest;

    private EntryText(int longest) => _longest = longest;

    /// <param name="entry">Any but a header or an end.</param>
    /// <param name="longest">How many bytes of each body, blob or text to show.</param>
    /// <exception cref="InvalidDataException">It does not hold what its kind says.</exception>
    public static string Of(Entry entry, int longest) => OneLine(new EntryText(longest).Describe(entry.Kind, entry.Read()));

    public static string Of(ReadOnlyMemory<byte> bytes, int longest) => OneLine(new EntryText(longest).Show(bytes));

    /// <summary>A guest's text can neither steer a terminal nor pass for another line.</summary>
    public static string OneLine(string text) => !text.Any(IsSpecial)
        ? text
        : string.Concat(text.Select(letter => letter == '\n' ? "\\n" : IsSpecial(letter) ? $"\\u{(int)letter:x4}" : letter.ToString()));

    private static bool IsSpecial(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Show(IReadOnlyList<Capability> capabilities) => $"[{string.Join(", ", capabilities)}]";

    private static string Waits(ulong? seconds) => seconds is null ? "" : $", timeout {seconds} s";

    private string Describe(EntryKind kind, EntryReader values) => kind switch
    {
        EntryKind.Print =>
            $"prints{(values.Number(0, byte.MaxValue) is > 0 and var level ? $" at level {level}" : "")}: {Show(values.Bytes())}",
        EntryKind.Receive => "waits for a message",
        EntryKind.SendRequest => "sends to " + Show(values.Request()),
        EntryKind.SendAndAwaitResponse => "calls " + Show(values.Request()),
        EntryKind.SendResponse => "responds: " + Show(values.Response()),
        EntryKind.GetState => "asks for its state",
        EntryKind.SetState => "saves: " + Show(values.Bytes()),
        EntryKind.ClearState => "clears its state",
        EntryKind.GetOnExit => "asks for its on-exit",
        EntryKind.SetOnExit => "sets its on-exit to " + Show(values.OnExit()),
        EntryKind.OurCapabilities => "asks for its capabilities",
        EntryKind.SaveCapabilities => "saves the capabilities " + Show(values.Capabilities()),
        EntryKind.DropCapabilities => "drops the capabilities " + Show(values.Capabilities()),
        EntryKind.Spawn => "spawns " + Show(values.Spawn()),
        EntryKind.Message => "gets " + Show(values.Message(out _)),
        EntryKind.State => values.OptionalBytes() is { } state ? "gets its state: " + Show(state) : "has no state",
        EntryKind.OnExit => "gets " + Show(values.OnExit()),
        EntryKind.Capabilities => "gets " + Show(values.Capabilities()),
        EntryKind.Spawned => values.Spawned(out var error) is { } child ? $"gets the child {child}" : $"gets {error}",
        EntryKind.Timestamp => string.Create(CultureInfo.InvariantCulture, $"reads the monotonic clock: {values.Number()}"),
        EntryKind.UtcNow => $"reads the time: {values.Time():O}",
        EntryKind.Random => $"draws {values.Bytes().Length} random bytes",
        EntryKind.Our => $"reads its address: {values.Address()}",
        EntryKind.HasBlob => $"reads whether there is a blob: {values.Flag()}",
        EntryKind.GetBlob or EntryKind.LastBlob => "reads a blob" + Show(values.Blob()),
        _ => throw new InvalidDataException(),
    };

    private string Show(Message message) => message switch
    {
        IncomingRequest request => $"a request from {request.Source}: {Content(request)}{Waits(request.TimeoutSeconds)}",
        IncomingResponse response => $"a response from {response.Source}: {Content(response)}{Context(response.Context)}",
        _ => $"the error {((SendError)message).Kind} for its request to {Show(((SendError)message).Request)}",
    };

    private string Show(Request request) =>
        $"{request.Target}: {Content(request.Body, request.Blob, request.Metadata, request.Capabilities, request.Inherit)}" +
        Waits(request.TimeoutSeconds) + Context(request.Context);

    private string Show(Response response) =>
        Content(response.Body, response.Blob, response.Metadata, response.Capabilities, response.Inherit);

    private string Show(OnExit onExit) =>
        onExit.Kind == OnExitKind.Requests ? $"requests [{string.Join("; ", onExit.Requests.Select(Show))}]" : onExit.ToString();

    private string Show(SpawnOptions options) =>
        $"{options.WasmPath}{(options.Name is null ? "" : $" as {options.Name}")}{(options.IsPublic ? ", public" : "")}, " +
        $"on exit {Show(options.OnExit)}, with {Show(options.Capabilities)}, " +
        $"granting [{string.Join(", ", options.Grants.Select(grant => $"{grant.Recipient}({grant.Params})"))}]";

    private string Show(Blob? blob) => blob is null ? "" : $", blob{(blob.Mime is null ? "" : $" of type {blob.Mime}")} {Show(blob.Bytes)}";

    /// <summary>What is cut off is there as a checksum, so that a difference still shows.</summary>
    private string Show(ReadOnlyMemory<byte> bytes)
    {
        var all = bytes.Span;
        var shown = all[..Math.Min(all.Length, _longest)];
        var text = all.IsEmpty ? "(empty)" : Utf8.IsValid(all) ? Encoding.UTF8.GetString(shown) : "0x" + Convert.ToHexStringLower(shown);
        return shown.Length == all.Length ? text : $"{text}… ({all.Length} bytes, {Checksum.Of(all):x8})";
    }

    private string Content(IncomingMessage message) =>
        Content(message.Body, message.Blob, message.Metadata, message.Capabilities, message.Inherit);

    private string Content(ReadOnlyMemory<byte> body, Blob? blob, string? metadata, IReadOnlyList<Capability> given, bool inherit) =>
        Show(body) + Show(blob) +
        (metadata is null ? "" : ", metadata " + Show(Encoding.UTF8.GetBytes(metadata))) +
        (given.Count == 0 ? "" : ", capabilities " + Show(given)) +
        (inherit ? ", inheriting" : "");

    private string Context(ReadOnlyMemory<byte>? context) => context is { } some ? ", context " + Show(some) : "";
}
