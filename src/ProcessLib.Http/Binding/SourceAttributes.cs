// A namespace of their own, as in ASP.NET Core, whose attributes have the same names: a program may import both that and ProcessLib.Http.
namespace ProcessLib.Http.Binding;

/// <summary>Reads a handler's parameter from a named part of the path.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromRouteAttribute : Attribute
{
    /// <summary>The part's name, if it is not the parameter's.</summary>
    public string? Name { get; set; }
}

/// <summary>Reads a handler's parameter from the query.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromQueryAttribute : Attribute
{
    /// <summary>The name in the query, if it is not the parameter's.</summary>
    public string? Name { get; set; }
}

/// <summary>Reads a handler's parameter from a header.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromHeaderAttribute : Attribute
{
    /// <summary>The header's name, if it is not the parameter's.</summary>
    public string? Name { get; set; }
}

/// <summary>Reads a handler's parameter from a cookie.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromCookieAttribute : Attribute
{
    /// <summary>The cookie's name, if it is not the parameter's.</summary>
    public string? Name { get; set; }
}

/// <summary>Reads a handler's parameter from the body, as JSON.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromBodyAttribute : Attribute;

/// <summary>Takes a handler's parameter from the app's services. It needs the package ProcessLib.DependencyInjection.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromServicesAttribute : Attribute;
