using ProcessLib;

namespace AppChecks;

[Wire]
public sealed record Price(string Symbol, long Cents);

/// <summary>A package for a service that pushes prices, in an assembly that sees none of the SDK's internals.</summary>
public sealed class Prices
{
    private readonly ProcessContext _process;
    private readonly Dictionary<string, Action<Price>> _listeners = [];

    private Prices(ProcessContext process)
    {
        _process = process;
        process.Intercept(Service, TryTake);
    }

    private ProcessId Service => new("prices", _process.Package);

    public static Prices Of(ProcessContext process) => process.Feature(static process => new Prices(process));

    /// <summary>Runs a handler of the app for each price.</summary>
    public static void OnPrice(ProcessApp app, string symbol, Action<Price> handler)
    {
        var prices = Of(app.Process);
        var each = app.CreateHandler("The handler of prices", context =>
        {
            handler((Price)context.Value!);
            return default(Response);
        });
        prices._listeners[symbol] = price => _ = each.PostAsync(app.Process.Local(prices.Service), price);
    }

    /// <summary>Waits for a price, under any kind of loop.</summary>
    public Task<Price> NextAsync(string symbol)
    {
        var next = new TaskCompletionSource<Price>();
        _listeners[symbol] = price => next.TrySetResult(price);
        return next.Task;
    }

    private bool TryTake(IncomingRequest request)
    {
        if (!Json.TryDeserialize<Price>(request.Body.Span, out var price) || !_listeners.TryGetValue(price.Symbol, out var listener))
            return false;
        listener(price);
        return true;
    }
}
