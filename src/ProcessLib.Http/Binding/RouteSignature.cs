using ProcessLib.Generated;

namespace ProcessLib.Http;

/// <summary>What a route's handler takes and gives, for its description.</summary>
internal sealed class RouteSignature
{
    public List<RouteParameter> Parameters => field ??= [];

    public Type? Body { get; set; }

    public bool IsBodyOptional { get; set; }

    /// <summary>Null if it returns nothing.</summary>
    public Type? Result { get; set; }

    public bool IsResultOptional { get; set; }
}
