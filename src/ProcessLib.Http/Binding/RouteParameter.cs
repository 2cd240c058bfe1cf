using System.ComponentModel;
using System.Globalization;
using System.Numerics;
using ProcessLib.Http;

namespace ProcessLib.Generated;

/// <summary>Where a <see cref="RouteParameter"/> is in a request. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum RouteSource
{
    /// <summary>In the path if that has a part of its name, and else in the query.</summary>
    RouteOrQuery,

    /// <summary>In the path.</summary>
    Route,

    /// <summary>In the query.</summary>
    Query,

    /// <summary>In a header.</summary>
    Header,

    /// <summary>In a cookie.</summary>
    Cookie,
}

/// <summary>A handler's parameter that is read from a text of the request. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RouteParameter
{
    private const int LongestQuote = 60;

    private readonly ProcessApp _app;

    internal RouteParameter(ProcessApp app, string name, RouteSource source) => (_app, Name, Source) = (app, name, source);

    internal string Name { get; }

    internal RouteSource Source { get; }

    internal bool IsRequired { get; init; }

    /// <summary>Its JSON Schema, if its project references ProcessLib.OpenApi.</summary>
    internal string? Schema { get; init; }

    /// <summary>Its text, or null.</summary>
    public string? Find(RouteRequest request) => Source switch
    {
        RouteSource.Route => request.Route(Name),
        RouteSource.Query => request.Query(Name) ?? request.Query(SpellingIn(request)),
        RouteSource.Header => request.Header(Name),
        _ => request.Cookie(Name),
    };

    /// <summary>Each of its texts.</summary>
    public List<string> FindAll(RouteRequest request) =>
        [.. Source == RouteSource.Query ? request.QueryValues(SpellingIn(request)) : request.HeaderValues(Name)];

    /// <summary>Reads a text as the invariant culture does.</summary>
    public T Parse<T>(string text)
        where T : IParsable<T> => T.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : throw NotA(typeof(T).Name, text);

    /// <summary>Reads a finite number. .NET's default would take a comma for a separator of thousands, and read 1,5 as 15.</summary>
    public T ParseNumber<T>(string text)
        where T : INumberBase<T> => T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && T.IsFinite(value)
        ? value
        : throw NotA(typeof(T).Name, text);

    /// <summary>Reads a date that begins with its year, since 01/02 could be either of two days.</summary>
    public DateOnly ParseDate(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var value)
            ? value
            : throw Unlike("a date such as 2024-05-06", text);

    /// <summary>Reads a time that begins with its year. Without an offset it is in UTC.</summary>
    public DateTimeOffset ParseTime(string text) =>
        text is [_, _, _, _, '-', ..]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var value)
            ? value
            : throw Unlike("a time such as 2024-05-06T07:08:09Z", text);

    /// <summary>Finds a text among an enum's names. Case counts only between names that differ in nothing else.</summary>
    public int Choose(string text, params string[] names)
    {
        var found = -1;
        for (var i = 0; i < names.Length; i++)
        {
            if (names[i] == text || (found < 0 && names[i].Equals(text, StringComparison.OrdinalIgnoreCase)))
                found = i;
        }

        return found >= 0 ? found : throw Unlike("one of " + string.Join(", ", names), text);
    }

    /// <summary>The refusal of a text that is not of its type.</summary>
    public Exception NotA(string type, string text) => Unlike("of type " + type, text);

    /// <summary>The refusal of a request that lacks it.</summary>
    public Exception Missing() => BadRequest.Of(_app, Name, Source switch
    {
        RouteSource.Route => "The path needs '",
        RouteSource.Query => "The query needs '",
        RouteSource.Header => "The request needs the header '",
        _ => "The request needs the cookie '",
    } + Name + "'.");

    private Exception Unlike(string expected, string text) =>
        BadRequest.Of(_app, Name, $"'{Name}' must be {expected}, and '{JsonErrors.Printable(text, LongestQuote)}' is not.");

    /// <summary>As in ASP.NET Core, the case of a name in the query does not count.</summary>
    private string SpellingIn(RouteRequest request)
    {
        var query = request.Raw.QueryParams;
        if (query.Count == 0 || query.ContainsKey(Name))
            return Name;
        foreach (var pair in query)
        {
            if (pair.Key.Equals(Name, StringComparison.OrdinalIgnoreCase))
                return pair.Key;
        }

        return Name;
    }
}
