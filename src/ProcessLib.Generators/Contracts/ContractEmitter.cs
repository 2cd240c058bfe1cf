using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Contracts;

/// <summary>Writes a class with the ends of one contract that an assembly uses.</summary>
internal sealed class ContractEmitter(Contract contract, Validators validators, CodeWriter code)
{
    private const string Runtime = "global::ProcessLib.Generated.";
    private const string Unit = "global::ProcessLib.Unit";

    private readonly string _type = contract.Type.Code();
    private readonly List<(string Type, string Value)> _fields = [];

    public void Emit(string name, bool hasClient, bool hasServer)
    {
        using var holder = code.Block($"file static class {name}");
        code.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
        using (code.Block("internal static void Register()"))
        {
            if (hasClient)
                code.Line($"{Runtime}ContractRegistry.AddClient<{_type}>(static channel => new Client(channel));");
            if (hasServer)
                code.Line($"{Runtime}ContractRegistry.AddServer<{_type}>(Handlers);");
        }

        if (hasClient)
        {
            using var client = code.Block($"private sealed class Client({Runtime}ContractChannel channel) : {_type}");
            foreach (var operation in contract.Operations)
                EmitCall(operation);
        }

        if (hasServer)
        {
            using var server = code.Block($"private static {Runtime}ContractHandler<{_type}>[] Handlers()");
            code.Line($"var all = new {Runtime}ContractHandler<{_type}>[{contract.Operations.Count}];");
            for (var i = 0; i < contract.Operations.Count; i++)
                EmitHandler(contract.Operations[i], i);
            code.Line("return all;");
        }

        // A class of their own, so that they are made on first use, and not as the assembly loads.
        using var parts = code.Block("private static class Parts");
        for (var i = 0; i < _fields.Count; i++)
            code.Line($"public static readonly {_fields[i].Type} _{i} = {_fields[i].Value};");
    }

    private void EmitCall(Operation operation)
    {
        var method = operation.Symbol;
        var parameters = method.Parameters.Select(p => $"{p.Type.Code()} p{p.Ordinal}").Join();
        var returns = method.ReturnsVoid ? "void" : method.ReturnType.Code();
        using var body = code.Block($"{returns} {method.ContainingType.Code()}.{CodeWriter.Identifier(method.Name)}({parameters})");
        code.Line($"var w = {Method(operation)}.StartCall();");
        var writes = string.Concat(operation.Parameters.Select(p => Write(p, $"p{((IParameterSymbol)p.Symbol).Ordinal}")));
        code.Line(operation.Parameters.Count switch
        {
            0 => "w.WriteNull();",
            1 => writes,
            _ => $"w.StartArray(); {writes}w.EndArray();",
        });

        var token = method.Parameters.FirstOrDefault(ContractReader.IsToken) is { } given ? $"p{given.Ordinal}" : "default";
        var call = $"channel.Call{(operation.IsAsync ? "Async" : "")}({Method(operation)}, w, {Converter(operation.Result)}, {token})";
        code.Line(method.ReturnsVoid ? $"{call};"
            : operation.IsAsync && method.ReturnType.Name == "ValueTask" ? $"return new {returns}({call});"
            : $"return {call};");
    }

    private void EmitHandler(Operation operation, int index)
    {
        var (method, parameters) = (operation.Symbol, operation.Parameters);
        var types = parameters.Select(p => p.Type.Code()).Join();
        var tuple = parameters.Count == 1 ? $"global::System.ValueTuple<{types}>" : $"({types})";
        var items = string.Concat(parameters.Select((p, i) => $"r.RequireItem(); var p{i} = {Read(p)}; "));
        var read = parameters.Count switch
        {
            0 => "null",
            1 => $"static (ref global::ProcessLib.WireReader r) => new {tuple}({Read(parameters[0])})",
            _ => $"static (ref global::ProcessLib.WireReader r) => {{ r.StartArray(); {items}r.EndArray(); " +
                $"return ({parameters.Select((_, i) => $"p{i}").Join()}); }}",
        };
        using (code.Block($"all[{index}] = new({Method(operation)}, {read})"))
        using (code.Block($"{(operation.IsAsync ? "RunAsync = static async" : "Run = static")} (target, arguments, token) =>"))
        {
            if (parameters.Count > 0)
                code.Line($"var a = ({tuple})arguments;");
            var given = parameters.Select((p, i) => new Argument((IParameterSymbol)p.Symbol, p.Symbol.Name, $"a.Item{i + 1}"));
            if (validators.Check(null, given) is { } check)
                code.Line(check);
            var sent = parameters.Select(p => p.Symbol).ToList();
            var arguments = method.Parameters.Select(p => ContractReader.IsToken(p) ? "token" : $"a.Item{sent.IndexOf(p) + 1}").Join();
            var call =
                $"{(operation.IsAsync ? "await " : "")}(({method.ContainingType.Code()})target).{CodeWriter.Identifier(method.Name)}";
            code.Line($"{(operation.Result is null ? "" : "var result = ")}{call}({arguments});");
            var result = operation.Result is null ? $"default({Unit})" : "result";
            code.Line($"return global::ProcessLib.Json.Serialize({result}, {Converter(operation.Result)});");
        }

        code.Line(";");
    }

    private string Read(Value value) =>
        ShapeEmitter.Direct.TryGetValue(value.Converter, out var direct) ? $"r.{direct.Read}()" : $"{Converter(value)}.Read(ref r)";

    private string Write(Value value, string name) => ShapeEmitter.Direct.TryGetValue(value.Converter, out var direct)
        ? $"w.{direct.Write}({name}); "
        : $"{Converter(value)}.Write(w, {name}); ";

    private string Converter(Value? value) =>
        Keep($"global::ProcessLib.WireConverter<{value?.Type.Code() ?? Unit}>", value?.Converter ?? ConverterResolver.BuiltIn + "Unit()");

    private string Method(Operation operation)
    {
        string?[] settings =
        [
            operation.Kinds.HasFlag(Kinds.Local) ? "IsLocal = true" : null,
            operation.Kinds.HasFlag(Kinds.Remote) ? "IsRemote = true" : null,
            operation.HttpMethod is { } verb ? $"HttpMethod = {CodeWriter.Literal(verb)}" : null,
            operation.HttpPath is { } path ? $"HttpPath = {CodeWriter.Literal(path)}" : null,
            operation.IsReadOnly ? "IsReadOnly = true" : null,
            operation.Parameters.Count > 0 ? "HasArguments = true" : null,
        ];
        var names = operation.Names.Prepend($"{contract.Type.Name}.{operation.Symbol.Name}").Select(CodeWriter.Literal).Join();
        return Keep(Runtime + "ContractMethod", $"new({names}) {{ {settings.OfType<string>().Join()} }}");
    }

    private string Keep(string type, string value)
    {
        if (!_fields.Contains((type, value)))
            _fields.Add((type, value));
        return "Parts._" + _fields.IndexOf((type, value));
    }
}
