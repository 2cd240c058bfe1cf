using System.Buffers;
using System.Text;

namespace ProcessLib.Http;

/// <summary>Reads a route as authors write it, in Hyperware's way or in ASP.NET Core's.</summary>
internal static class RoutePattern
{
    private const string Unescaped = "-._~!$&'()+,;=@[]:*%";

    private static readonly SearchValues<char> NotInNames = SearchValues.Create(":=?.{}");

    /// <summary>
    /// The path as the server takes it: <c>{id}</c> is <c>:id</c>, <c>{*rest}</c> is <c>*rest</c>, and the rest is as browsers send it.
    /// </summary>
    public static string Parse(string path)
    {
        var segments = UrlText.Normalize(path).Split('/');
        for (var i = 0; i < segments.Length; i++)
        {
            var segment = segments[i];
            if (segment is ['{', .. var name, '}'] && !name.AsSpan().ContainsAny(NotInNames))
                segments[i] = name.StartsWith('*') ? "*" + name.TrimStart('*') : ":" + name;
            else if (segment.AsSpan().IndexOfAny("{}?#") < 0)
                segments[i] = UrlText.Encode(segment, Unescaped);
            else
                throw new ArgumentException(
                    $"'{segment}' cannot be part of a route. Write a parameter as {{name}}, and give its type in the handler.",
                    nameof(path));
        }

        return string.Join('/', segments);
    }

    /// <summary>The path without its parameters' names. The server keeps one route of each shape.</summary>
    public static string ShapeOf(string path) => Rewrite(path, static (sign, _) => sign.ToString());

    public static List<string> NamesIn(string path)
    {
        var names = new List<string>();
        Rewrite(path, (_, name) =>
        {
            names.Add(name);
            return "";
        });
        return names;
    }

    /// <summary>The path with each parameter replaced, given its <c>:</c> or <c>*</c> and its name.</summary>
    public static string Rewrite(string path, Func<char, string, string> replace)
    {
        var text = new StringBuilder();
        for (var i = 0; i < path.Length; i++)
        {
            if (!IsParameterAt(path, i))
            {
                text.Append(path[i]);
                continue;
            }

            var start = i;
            while (i + 1 < path.Length && path[i + 1] is not ('/' or '.'))
                i++;
            text.Append(replace(path[start], path[(start + 1)..(i + 1)]));
        }

        return text.ToString();
    }

    public static bool HasParameters(string path)
    {
        for (var i = 0; i < path.Length; i++)
        {
            if (IsParameterAt(path, i))
                return true;
        }

        return false;
    }

    private static bool IsParameterAt(string path, int i) => i > 0 && path[i] is ':' or '*' && path[i - 1] is '/' or '.';
}
