using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Routes;

/// <summary>Decides where each parameter of a handler comes from, or throws <see cref="RouteProblem"/>.</summary>
internal sealed class BindingReader(Compilation compilation)
{
    private const string Marks = "ProcessLib.Http.Binding.";
    private const string Keyed = "Microsoft.Extensions.DependencyInjection.FromKeyedServicesAttribute";

    private static readonly Dictionary<string, Source> Sources = new()
    {
        [Marks + "FromRouteAttribute"] = Source.Route,
        [Marks + "FromQueryAttribute"] = Source.Query,
        [Marks + "FromHeaderAttribute"] = Source.Header,
        [Marks + "FromCookieAttribute"] = Source.Cookie,
        [Marks + "FromBodyAttribute"] = Source.Body,
        [Marks + "FromServicesAttribute"] = Source.Service,
        [Keyed] = Source.Service,
    };

    private readonly bool _hasServices = compilation.GetTypeByMetadataName("ProcessLib.Generated.ServiceParameter`1") is not null;

    public static bool IsMarked(IParameterSymbol parameter) => MarksOf(parameter).Count > 0;

    public static AttributeData? KeyOf(IParameterSymbol parameter) => MarksOf(parameter).Find(a => a.AttributeClass!.Key() == Keyed);

    /// <summary>The C# for a value that its type alone tells, or null.</summary>
    public static string? Known(ITypeSymbol type) => (type as INamedTypeSymbol)?.Key() switch
    {
        "ProcessLib.Http.RouteRequest" => "request",
        "ProcessLib.HandlerContext" => "request.Context",
        "ProcessLib.Http.HttpForm" => "request.ReadForm()",
        "System.Threading.CancellationToken" => "app.Stopping",
        _ => null,
    };

    /// <summary>Whether it is a service though nothing says so. A list is not: one of a type that lacks [Wire] would come empty.</summary>
    public bool IsService(ITypeSymbol type) => _hasServices && type is INamedTypeSymbol { IsReferenceType: true }
        && Annotations.ItemOf(type) is null && !TextValues.CanParse(type) && WhyNotJson(type) is not null;

    public string? WhyNotJson(ITypeSymbol type)
    {
        try
        {
            new ConverterResolver(compilation).Resolve(type);
            return null;
        }
        catch (WireProblem problem) when (!problem.IsSilent)
        {
            return problem.Message;
        }
    }

    /// <param name="declared">The parameters as the author wrote them.</param>
    /// <param name="types">Their types in the handler's delegate.</param>
    /// <param name="verb">The method, or null if only the run will tell.</param>
    public List<Binding> Read(IReadOnlyList<IParameterSymbol> declared, IReadOnlyList<ITypeSymbol> types, string? verb)
    {
        var hasBody = verb is "POST" or "PUT" or "PATCH";
        var isLone = hasBody && (types.Count == 1 || (types.Count == 2 && Known(types[1]) == "request"));
        var bindings = declared.Select((parameter, i) => Read(parameter, types[i], hasBody, isLone)).ToList();
        var bodies = bindings.FindAll(binding => binding.IsBody || binding.Type.Name == "HttpForm");
        return bodies.Count < 2
            ? bindings
            : throw new RouteProblem(
                $"'{bodies[0].Symbol.Name}' and '{bodies[1].Symbol.Name}' would both be the body. Put them in one [Wire] record, " +
                "or mark one [FromQuery] or [FromServices].",
                bodies[1].Symbol);
    }

    private static List<AttributeData> MarksOf(IParameterSymbol parameter) =>
        [.. parameter.GetAttributes().Where(a => a.AttributeClass is { } type && Sources.ContainsKey(type.Key()))];

    private Binding Read(IParameterSymbol parameter, ITypeSymbol type, bool hasBody, bool isLone)
    {
        RouteProblem Problem(string why) => new($"The parameter '{parameter.Name}' cannot be bound. {why}", parameter);
        if (parameter.RefKind != RefKind.None || parameter.IsParams || type.IsRefLikeType)
            throw Problem("Take a plain value: no ref, in, out, params or ref struct.");
        if (parameter.GetAttributes()
            .Any(a => a.AttributeClass?.Key().StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal) == true))
            throw Problem("It has an attribute of ASP.NET Core. Use that of ProcessLib.Http.Binding.");
        var marks = MarksOf(parameter);
        if (marks.Count > 1)
            throw Problem("Its attributes name two sources. Keep one.");

        var isList = TextValues.ItemOf(type) is not null;
        var source = marks.Count == 1 ? Sources[marks[0].AttributeClass!.Key()]
            : Known(type) is not null ? Source.Known
            : IsService(type) ? Source.Service
            : isLone ? Source.LoneBody
            : TextValues.CanParse(type) ? Source.RouteOrQuery
            : hasBody ? Source.Body
            : isList ? Source.RouteOrQuery
            : throw Problem(WhyNotJson(type) is null
                ? "Only POST, PUT and PATCH have a body unless asked. Mark it [FromBody], or take its members one by one."
                : $"'{type.Show()}' is not read from text. Have it implement IParsable<T>.{ServiceAdvice()}");
        var name = marks.SelectMany(a => a.NamedArguments).FirstOrDefault(named => named.Key == "Name").Value.Value as string;
        var binding = new Binding(parameter, type, source, name ?? parameter.Name);
        if (binding.IsBody && WhyNotJson(type) is { } why)
            throw Problem(
                $"It is the body, and {why}{(TextValues.CanParse(type) ? " Or mark it [FromRoute] or [FromQuery]." : ServiceAdvice())}");
        if (binding.IsNamed && !TextValues.CanParse(type) && !(isList && source is not (Source.Route or Source.Cookie)))
            throw Problem($"'{type.Show()}' is not read from one text. Use a string, a number, an enum or an IParsable<T>.");
        if (binding.IsNamed && name is null && parameter.ContainingType?.TypeKind == TypeKind.Delegate)
            throw new RouteProblem("A delegate has lost the names of its parameters. Pass the lambda or the method itself.");
        return source == Source.Service && !_hasServices ? throw Problem("Reference the package ProcessLib.DependencyInjection.") : binding;
    }

    private string ServiceAdvice() =>
        _hasServices ? " If it is a service, mark it [FromServices]." : " If it is a service, reference ProcessLib.DependencyInjection.";
}
