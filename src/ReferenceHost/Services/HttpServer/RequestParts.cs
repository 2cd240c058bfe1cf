using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace ProcessLib.ReferenceHost;

/// <summary>A request's headers and query as Hyperware's maps (HTTP-17, HTTP-18), and beside each the values that it loses.</summary>
internal static class RequestParts
{
    private static readonly Dictionary<string, string> NoQuery = [];

    public static Dictionary<string, string> HeadersOf(IHeaderDictionary sent, out Dictionary<string, List<string>>? whole)
    {
        whole = null;
        var headers = new Dictionary<string, string>(sent.Count);
        foreach (var (written, values) in sent)
        {
            var name = written.ToLowerInvariant();
            var plain = values is [.., { } last] && Ascii.IsValid(last) ? last : null;
            headers[name] = plain ?? "";
            if (plain is null || values.Count > 1)
                (whole ??= [])[name] = [.. values.Select(value => HttpSyntax.Decode(value ?? ""))];
        }

        return headers;
    }

    public static Dictionary<string, string> QueryOf(QueryString sent, out Dictionary<string, List<string>>? whole)
    {
        whole = null;
        if (!sent.HasValue)
            return NoQuery;
        Dictionary<string, string> query = [];
        foreach (var pair in new QueryStringEnumerable(sent.Value))
        {
            var (name, value) = (pair.DecodeName().ToString(), pair.DecodeValue().ToString());
            if (query.TryGetValue(name, out var earlier) && !(whole ??= []).TryAdd(name, [earlier, value]))
                whole[name].Add(value);
            query[name] = value;
        }

        return query;
    }
}
