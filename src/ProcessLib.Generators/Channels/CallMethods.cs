using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>Writes an interface's calls as extension methods of a channel: <c>PingAsync</c>, and its blocking twin <c>Ping</c>.</summary>
internal static class CallMethods
{
    private const string Task = "global::System.Threading.Tasks.Task";

    // A channel's own member would hide the method, and run in its place if the arguments fit.
    private static readonly string[] ChannelMembers =
    [
        "Send", "Receive", "Call", "CallAsync", "Dispose", "Reader", "Writer", "Readiness", "Capacity", "ByteCapacity", "MaxMessageBytes",
        "Equals", "ReferenceEquals", "GetHashCode", "GetType", "ToString", "Finalize", "MemberwiseClone",
    ];

    public static void Emit(CodeWriter code, string @namespace, string title, string className, List<Call> calls)
    {
        code.Line("/// <summary>The interface's calls, as methods of a channel.</summary>");
        using var type = code.Block("public static class " + className);
        var methods = new NameScope([className, .. ChannelMembers]);
        foreach (var call in calls)
        {
            var name = methods.Take(ChannelMembers.Contains(call.Name) ? title + call.Name : call.Name);
            Emit(code, $"global::{@namespace}.", call, name, isAsync: false);
            Emit(code, $"global::{@namespace}.", call, methods.Take(name + "Async"), isAsync: true);
        }
    }

    private static void Emit(CodeWriter code, string prefix, Call call, string name, bool isAsync)
    {
        // The interface's own names come first.
        var scope = new NameScope([]);
        var fields = call.Message.Members
            .Select(field => (field.Type!.Code, Name: CodeWriter.Identifier(scope.Take(Camel(field.Name)))))
            .ToList();
        var (channel, timeout, token) = (scope.Take("channel"), scope.Take("timeout"), scope.Take("cancellationToken"));
        List<string> parameters =
        [
            $"this {ChannelGeneration.Channels}MessageChannel {channel}",
            .. fields.Select(field => $"{field.Code} {field.Name}"),
            $"global::System.TimeSpan? {timeout} = null",
            .. isAsync ? new[] { $"global::System.Threading.CancellationToken {token} = default" } : [],
        ];
        var message = $"new {prefix}{call.Message.Name}({string.Join(", ", fields.Select(field => field.Name))})";
        var reply = isAsync ? $"await {channel}.CallAsync({message}, {timeout}, {token})" : $"{channel}.Call({message}, {timeout})";

        var results = call.Reply.Members;
        var result = results.Count switch { 0 => null, 1 => results[0].Type!.Code, _ => prefix + call.Reply.Name };
        var returns = !isAsync ? result ?? "void" : result is null ? $"async {Task}" : $"async {Task}<{result}>";
        code.Line($"/// <inheritdoc cref=\"{prefix}{call.Message.Name}\" path=\"/summary\"/>");
        using var body = code.Block($"public static {returns} {name}({string.Join(", ", parameters)})");
        if (results.Count == 1)
        {
            // By position, as the property may have had to take another name.
            var value = scope.Take("result");
            code.Line($"({reply}).Deconstruct(out var {value});");
            code.Line($"return {value};");
        }
        else
        {
            code.Line(results.Count == 0 ? $"{reply};" : $"return {reply};");
        }
    }

    // An async method cannot name anything await, and CodeWriter escapes only what is always a keyword.
    private static string Camel(string name) => Naming.Apply(NamingStyle.Camel, name) is var camel && camel == "await" ? "@await" : camel;

    /// <summary>A call's name in C#, and its two messages.</summary>
    internal sealed record Call(string Name, Declaration Message, Declaration Reply);
}
