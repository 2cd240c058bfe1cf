using System.Text.Json;

namespace ProcessLib;

/// <summary>
/// Finds the handler for a body: that of its case, else that of its whole type, else a raw one. Of the types that a body fits, the first
/// added has it. Its tag and its fields rule out the others before any is read.
/// </summary>
internal sealed class HandlerTable
{
    private const int MostExplained = 8;

    private readonly List<AppHandler> _raw = [];
    private HandlerFamily[] _families = [];
    private WireNames? _tags;

    // For each tag, the families that may read it. The first is for a body with none of the tags.
    private HandlerFamily[][] _byTag = [];

    /// <param name="converter">Reads the handler's requests.</param>
    /// <param name="handler">The handler.</param>
    /// <param name="isOwn">Whether the converter may differ from the usual one of its type.</param>
    public void Add<T>(WireConverter<T> converter, AppHandler handler, bool isOwn)
    {
        var unionCase = converter as IUnionCase;
        var type = unionCase?.Union ?? typeof(T);
        var key = isOwn && unionCase is null ? (object)converter : type;
        if (Array.Find(_families, known => known.Key == key) is not { } family)
        {
            var outline = unionCase is null ? converter.Outline : unionCase.UnionOutline;
            family = new HandlerFamily(
                key,
                key == converter && outline?.Tags is [var only] ? only : type.Name,
                outline,
                unionCase is null ? json => Json.Deserialize(json, converter) : unionCase.DeserializeUnion);
            (_families, _tags) = ([.. _families, family], null);
        }

        handler.RequestName = key == converter ? family.Name : typeof(T).Name;
        if (unionCase is null)
            family.Whole = [.. family.Whole, handler];
        else
            family.Cases = [.. family.Cases, handler];
    }

    public AppHandler AddRaw(AppHandler handler)
    {
        _raw.Add(handler);
        return handler;
    }

    /// <summary>
    /// Gives the first handler that fits the body and is open to the caller, with the body as it takes it; or null and why.
    /// </summary>
    public AppHandler? Find(ReadOnlySpan<byte> body, Callers caller, out object? value, out string? problem)
    {
        problem = null;
        var fitted = false;
        var hasRaw = _raw.Count > 0;
        var families = _families.Length == 1 && !hasRaw ? _families : Candidates(body);
        for (var i = 0; i < families.Length; i++)
        {
            var family = families[i];
            try
            {
                if ((hasRaw || i + 1 < families.Length) && family.LacksFields(body))
                    continue;
                value = family.Read(body);
            }
            catch (JsonException e)
            {
                if (!fitted)
                    problem += (problem is null ? "It is not a " : " It is not a ") + family.Name + ": " + e.Message;
                continue;
            }

            var type = value?.GetType();
            if (family.Find(type, caller) is { } handler)
                return handler;
            fitted = true;
            var name = family.Key is Type ? type?.Name : null;
            problem = Explain(name ?? family.Name, family.Find(type, ~Callers.None) is not null, caller);
        }

        value = null;
        foreach (var handler in _raw)
        {
            if ((handler.Callers & caller) != 0)
                return handler;
        }

        // A body with a known tag was meant for that type, and its problem is the one to tell.
        if (!fitted && families != _families && (families == _byTag[0] || problem is null))
            problem = ExplainAll(body);
        problem ??= Explain("such a request", hasRaw, caller);
        return null;
    }

    /// <summary>Refuses a handler that an earlier one would always take the place of, and warns of one that it may.</summary>
    public void Check(Action<string> warn)
    {
        foreach (var family in _families)
            Check([.. family.Cases, .. family.Whole]);
        Check(_raw);
        if (_families.Length > 1)
            Shadows.Report(_families, warn);
    }

    private static void Check(List<AppHandler> handlers)
    {
        foreach (var handler in handlers)
        {
            if (handlers.Exists(other =>
                    other != handler && other.RequestType == handler.RequestType && (other.Callers & handler.Callers) != 0))
            {
                throw new InvalidOperationException(
                    $"{handler.Name} is given twice for the same callers. Keep one, or make one of them RemoteOnly().");
            }
        }
    }

    private static string Explain(string name, bool hasHandler, Callers caller) => !hasHandler
        ? $"There is no handler of {name}."
        : $"The handler of {name} is not open to "
            + (caller == Callers.Remote ? "other nodes; AllowRemote() would open it." : "this caller.");

    private string? ExplainAll(ReadOnlySpan<byte> body)
    {
        if (_families.Length > MostExplained)
            return "It is none of " + string.Join(", ", Array.ConvertAll(_families, family => family.Name)) + ".";
        string? problem = null;
        foreach (var family in _families)
        {
            try
            {
                family.Read(body);
            }
            catch (JsonException e)
            {
                problem += (problem is null ? "It is not a " : " It is not a ") + family.Name + ": " + e.Message;
            }
        }

        return problem;
    }

    private HandlerFamily[] Candidates(ReadOnlySpan<byte> body)
    {
        var tags = _tags ?? Index();
        try
        {
            return _byTag[tags.Names.Length == 0 ? 0 : new WireReader(body).TryStartCase(tags, out _) + 1];
        }
        catch (JsonException)
        {
            return _byTag[0];
        }
    }

    private WireNames Index()
    {
        var tags = new List<string>();
        foreach (var family in _families)
        {
            foreach (var tag in family.Outline?.Tags ?? [])
            {
                if (!tags.Contains(tag))
                    tags.Add(tag);
            }
        }

        _byTag = new HandlerFamily[tags.Count + 1][];
        for (var i = 0; i < _byTag.Length; i++)
        {
            var tag = i == 0 ? null : tags[i - 1];
            _byTag[i] = Array.FindAll(_families, family => family.Outline?.Tags is not { } own || Array.IndexOf(own, tag) >= 0);
        }

        return _tags = new WireNames([.. tags]);
    }
}
