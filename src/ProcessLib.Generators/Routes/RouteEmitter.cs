using Microsoft.CodeAnalysis;
using ProcessLib.Generators.OpenApi;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Routes;

/// <summary>
/// Writes the interceptors that map routes: each reads its handler's arguments from the request, checks them and calls it.
/// </summary>
internal sealed class RouteEmitter(Compilation compilation, CodeWriter code, Validators validators, bool isDescribed)
{
    private const string Generated = "global::ProcessLib.Generated.";
    private const string Reply = "global::ProcessLib.Http.HttpReply";

    private readonly ConverterResolver _converters = new(compilation);

    public void Emit(IReadOnlyList<Route> routes)
    {
        using var all = code.Block("file static class Routes");

        // A lambda with default values has a delegate type without a name, which only another such lambda can give.
        code.Line("private static T Cast<T>(global::System.Delegate handler, T example) where T : global::System.Delegate => (T)handler;");
        for (var i = 0; i < routes.Count; i++)
            Emit(routes[i], $"Route{i}");
    }

    private static string DefaultOf(IParameterSymbol parameter) =>
        parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: { } value }
            ? $"({(Annotations.UnderNullable(parameter.Type) ?? parameter.Type).Code()})({ShapeEmitter.Constant(value)})"
            : $"default({parameter.Type.Code()})";

    private static string Handler(Route route)
    {
        if (!route.Delegate.IsAnonymousType)
            return $"({route.Delegate.Code()})handler";
        var invoke = route.Delegate.DelegateInvokeMethod!;
        var parameters =
            invoke.Parameters.Select((p, i) => $"{p.Type.Code()} e{i}{(p.HasExplicitDefaultValue ? " = " + DefaultOf(p) : "")}");
        return $"Cast(handler, {invoke.ReturnType.Code()} ({parameters.Join()}) => throw null)";
    }

    private static string Bool(bool value) => value ? "true" : "false";

    private static string Value(Binding binding, string parameter, int index)
    {
        var (type, text) = (binding.Type, $"t{index}");
        if (binding.IsBody)
        {
            var read = $"{Generated}RouteBinder.ReadBody(request, {parameter})";
            return binding.IsOptional ? $"request.Content.IsEmpty ? {DefaultOf(binding.Symbol)} : {read}" : read;
        }

        if (!binding.IsNamed)
            return binding.Source == Source.Service ? $"{parameter}.Get(request.Context)" : BindingReader.Known(type)!;
        if (TextValues.ItemOf(type) is { } item)
        {
            return $"{parameter}.FindAll(request).ConvertAll<{item.Code()}>({text} => {TextValues.Parse(item, parameter, text)})" +
                (type is IArrayTypeSymbol ? ".ToArray()" : "");
        }

        // A form sends a field that was left empty, and that is no number.
        var present = type.SpecialType == SpecialType.System_String ? "{ }" : "{ Length: > 0 }";
        return $"{parameter}.Find(request) is {present} {text} ? {TextValues.Parse(type, parameter, text)} " +
            $": {(binding.IsOptional ? DefaultOf(binding.Symbol) : $"throw {parameter}.Missing()")}";
    }

    private void Emit(Route route, string name)
    {
        var method = route.Method;
        var parameters = method.Parameters.Skip(method.IsStatic ? 1 : 0).Select(p => $"{p.Type.Code()} {p.Name}")
            .Prepend($"this {(method.IsStatic ? method.Parameters[0].Type : method.ContainingType).Code()} owner");
        code.Line(route.Location);
        using var interceptor = code.Block($"internal static {method.ReturnType.Code()} {name}({parameters.Join()})");
        code.Line("global::System.ArgumentNullException.ThrowIfNull(handler);");
        code.Line($"var run = {Handler(route)};");
        var verb = method.Name == "Map" ? "method" : CodeWriter.Literal(method.Name.Substring(3).ToUpperInvariant());
        code.Line($"var route = new {Generated}RouteBinder(owner, {verb}, path);");
        code.Line("var app = route.App;");
        var bindings = route.Bindings;
        for (var i = 0; i < bindings.Count; i++)
        {
            if (bindings[i].Source != Source.Known)
                code.Line($"var p{i} = {Declare(bindings[i], route.IsPathKnown)};");
        }

        var converter = route.Result is null ? "null" : _converters.Resolve(route.Result);
        var serve =
            $"Serve{(route.IsAsync ? "Async" : "")}<{route.Result?.Code() ?? Reply}>({converter}, {(route.IsAsync ? "async " : "")}";
        using (code.Block($"return route.{serve}request =>"))
            EmitCall(route);
        code.Line(");");
    }

    private string Declare(Binding binding, bool isPathKnown)
    {
        var (name, isRequired) = (CodeWriter.Literal(binding.Name), Bool(!binding.IsOptional));
        if (binding.IsBody)
        {
            var lone = binding.Source == Source.LoneBody && !isPathKnown ? name : "null";
            return $"route.Body({_converters.Resolve(binding.Type)}, {isRequired}, {lone})";
        }

        if (binding.Source == Source.Service)
        {
            var key = BindingReader.KeyOf(binding.Symbol)?.ConstructorArguments.Select(AttributeCode.Of).FirstOrDefault() ?? "null";
            return $"new {Generated}ServiceParameter<{binding.Type.Code()}>(app, route.Name, {isRequired}, {key})";
        }

        var isList = TextValues.ItemOf(binding.Type) is not null;
        var isNeeded = (!binding.IsOptional && !isList) || binding.Symbol.GetAttributes().Any(a => Annotations.Is(a, "Required"));
        var schema = isDescribed ? CodeWriter.Literal(SchemaWriter.OfText(binding.Symbol)) : "null";
        return $"route.Named({name}, {Generated}RouteSource.{binding.Source}, {Bool(isList)}, {Bool(isNeeded)}, {schema})";
    }

    private void EmitCall(Route route)
    {
        // Services are made last, for a request that is known to be good.
        var all = route.Bindings.Select((binding, i) => (Binding: binding, Local: $"a{i}", Value: Value(binding, $"p{i}", i))).ToList();
        var given = all.FindAll(each => each.Binding.Source != Source.Service);
        foreach (var (binding, local, value) in given)
            code.Line($"{binding.Type.Code()} {local} = {value};");
        var arguments = given.Where(each => each.Binding.Source != Source.Known)
            .Select(each => new Argument(each.Binding.Symbol, each.Binding.IsBody ? null : each.Binding.Name, each.Local));
        if (validators.Check("app", arguments) is { } check)
            code.Line(check);
        var call = $"{(route.IsAsync ? "await " : "")}run({all.Select(each => given.Contains(each) ? each.Local : each.Value).Join()})";
        code.Line(route.Result is null ? $"{call}; return {Reply}.Empty();" : $"return {call};");
    }
}
