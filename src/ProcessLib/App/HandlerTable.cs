using System.Text.Json;

namespace ProcessLib;

/// <summary>Finds the handler for a body: that of its case, else that of its whole type, else a raw one.</summary>
internal sealed class HandlerTable
{
    private readonly List<Family> _families = [];
    private readonly List<AppHandler> _raw = [];

    private delegate object? Reader(ReadOnlySpan<byte> json);

    public AppHandler Add<T>(WireConverter<T> converter, AppHandler handler)
    {
        var unionCase = converter as IUnionCase;
        var type = unionCase?.Union ?? typeof(T);
        if (_families.Find(known => known.Type == type) is not { } family)
            _families.Add(
                family = new Family(type, unionCase is null ? json => Json.Deserialize(json, converter) : unionCase.DeserializeUnion));
        if (unionCase is null)
            family.Whole = [.. family.Whole, handler];
        else
            family.Cases = [.. family.Cases, handler];
        return handler;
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
        for (var i = 0; i < _families.Count; i++)
        {
            var family = _families[i];
            try
            {
                value = family.Read(body);
            }
            catch (JsonException e)
            {
                if (!fitted)
                    problem += (problem is null ? "It is not a " : " It is not a ") + family.Type.Name + ": " + e.Message;
                continue;
            }

            if (family.Find(value, caller) is { } handler)
                return handler;
            fitted = true;
            problem = Explain(value?.GetType().Name ?? family.Type.Name, family.Find(value, ~Callers.None) is not null, caller);
        }

        value = null;
        foreach (var handler in _raw)
        {
            if ((handler.Callers & caller) != 0)
                return handler;
        }

        problem ??= Explain("such a request", _raw.Count > 0, caller);
        return null;
    }

    /// <summary>Refuses a handler that an earlier one would always take the place of.</summary>
    public void Check()
    {
        foreach (var family in _families)
            Check([.. family.Cases, .. family.Whole]);
        Check(_raw);
    }

    private static void Check(List<AppHandler> handlers)
    {
        foreach (var handler in handlers)
        {
            if (handlers.Exists(other =>
                    other != handler && other.RequestType == handler.RequestType && (other.Callers & handler.Callers) != 0))
            {
                throw new InvalidOperationException(
                    $"{handler.Work.Name} is given twice for the same callers. Keep one, or make one of them RemoteOnly().");
            }
        }
    }

    private static string Explain(string name, bool hasHandler, Callers caller) => !hasHandler
        ? $"There is no handler of {name}."
        : $"The handler of {name} is not open to "
            + (caller == Callers.Remote ? "other nodes; AllowRemote() would open it." : "this caller.");

    /// <summary>The handlers whose requests are read as one type.</summary>
    private sealed class Family(Type type, Reader read)
    {
        public Type Type { get; } = type;

        public Reader Read { get; } = read;

        public AppHandler[] Cases { get; set; } = [];

        public AppHandler[] Whole { get; set; } = [];

        public AppHandler? Find(object? value, Callers caller)
        {
            var type = value?.GetType();
            foreach (var handler in Cases)
            {
                if (ReferenceEquals(handler.RequestType, type) && (handler.Callers & caller) != 0)
                    return handler;
            }

            foreach (var handler in Whole)
            {
                if ((handler.Callers & caller) != 0)
                    return handler;
            }

            return null;
        }
    }
}
