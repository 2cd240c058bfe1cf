namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The versions of the interface <c>standard</c> (WIT-2), oldest first.</summary>
internal enum WitGeneration
{
    /// <summary><c>kinode:process@0.7.0</c>, whose send errors have no target.</summary>
    Kinode07,

    /// <summary><c>kinode:process@0.8.0</c>, which Kinode 0.8 and 0.9 ran.</summary>
    Kinode08,

    /// <summary><c>kinode:process@1.0.0</c>.</summary>
    Kinode1,

    /// <summary><c>hyperware:process@1.0.0</c>.</summary>
    Hyperware1,
}

/// <summary>The names and types of <c>standard</c> in each generation, spelled as <see cref="ComponentTypes"/> spells a file's.</summary>
internal static class Standard
{
    private const string Bytes = "list<u8>";
    private const string ProcessId = "record{process-name:string,package-name:string,publisher-node:string}";
    private const string Address = $"record{{node:string,process:{ProcessId}}}";
    private const string Blob = $"option<record{{mime:option<string>,bytes:{Bytes}}}>";
    private const string Context = $"option<{Bytes}>";
    private const string Capabilities = $"list<record{{issuer:{Address},params:string}}>";
    private const string Content = $"body:{Bytes},metadata:option<string>,capabilities:{Capabilities}";
    private const string Request = $"record{{inherit:bool,expects-response:option<u64>,{Content}}}";
    private const string Response = $"record{{inherit:bool,{Content}}}";
    private const string Message = $"variant{{request:{Request},response:tuple<{Response},{Context}>}}";
    private const string OnExit = $"variant{{none:_,restart:_,requests:list<tuple<{Address},{Request},{Blob}>>}}";

    public static string ImportName(this WitGeneration generation) => generation switch
    {
        WitGeneration.Kinode07 => "kinode:process/standard@0.7.0",
        WitGeneration.Kinode08 => "kinode:process/standard@0.8.0",
        WitGeneration.Kinode1 => "kinode:process/standard@1.0.0",
        _ => "hyperware:process/standard@1.0.0",
    };

    public static WitGeneration? GenerationOf(string importName) =>
        Enum.GetValues<WitGeneration>().Cast<WitGeneration?>().FirstOrDefault(generation => generation!.Value.ImportName() == importName);

    /// <summary>Whether a spawn's grants have params. Before, they were process ids, and granted messaging.</summary>
    public static bool HasGrantParams(this WitGeneration generation) => generation >= WitGeneration.Kinode1;

    public static bool HasErrorTarget(this WitGeneration generation) => generation >= WitGeneration.Kinode08;

    /// <summary>The functions, each with its type.</summary>
    public static Dictionary<string, string> Functions(this WitGeneration generation)
    {
        var target = generation.HasErrorTarget() ? $"target:{Address}," : "";
        var error = $"record{{kind:enum{{offline,timeout}},{target}message:{Message},lazy-load-blob:{Blob}}}";
        var grant = generation.HasGrantParams() ? $"tuple<{ProcessId},string>" : ProcessId;
        var functions = new Dictionary<string, string>
        {
            ["print-to-terminal"] = "func(u8,string)",
            ["get-on-exit"] = $"func()->{OnExit}",
            ["set-on-exit"] = $"func({OnExit})",
            ["get-state"] = $"func()->option<{Bytes}>",
            ["set-state"] = $"func({Bytes})",
            ["clear-state"] = "func()",
            ["spawn"] = $"func(option<string>,string,{OnExit},{Capabilities},list<{grant}>,bool)" +
                $"->result<{ProcessId},enum{{name-taken,no-file-at-path}}>",
            ["save-capabilities"] = $"func({Capabilities})",
            ["drop-capabilities"] = $"func({Capabilities})",
            ["our-capabilities"] = $"func()->{Capabilities}",
            ["receive"] = $"func()->result<tuple<{Address},{Message}>,tuple<{error},{Context}>>",
            ["get-blob"] = $"func()->{Blob}",
            ["send-request"] = $"func({Address},{Request},{Context},{Blob})",
            ["send-requests"] = $"func(list<tuple<{Address},{Request},{Context},{Blob}>>)",
            ["send-response"] = $"func({Response},{Blob})",
            ["send-and-await-response"] = $"func({Address},{Request},{Blob})->result<tuple<{Address},{Message}>,{error}>",
        };
        if (generation >= WitGeneration.Kinode1)
        {
            functions["our"] = $"func()->{Address}";
            functions["has-blob"] = "func()->bool";
            functions["last-blob"] = $"func()->{Blob}";
        }

        return functions;
    }
}
