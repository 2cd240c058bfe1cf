using System.Text;
using ProcessLib;

namespace AppChecks;

[Wire]
public abstract record Quote
{
    public sealed record Last : Quote;

    public sealed record Slow : Quote;

    public sealed record Break : Quote;

    public sealed record BreakLater : Quote;

    public sealed record Refuse : Quote;

    /// <summary>Answers with what the filter has seen.</summary>
    public sealed record Seen : Quote;
}

/// <summary>Handlers that end in every way, under a filter that notes how, and a package's handler among them.</summary>
public static class Ticker
{
    public static void AddTo(ProcessApp app)
    {
        var (seen, last) = (new List<string>(), 0L);
        app.AddFilter(async (context, next) =>
        {
            if (context.Value is not (Quote or Price))
                return await next(context);
            try
            {
                var response = await next(context);
                seen.Add($"{context.Handler.Name}: {(response is null ? "none" : Encoding.UTF8.GetString(response.Body.Span))}");
                return response;
            }
            catch (Exception e)
            {
                seen.Add($"{context.Handler.Name}: {e.Message}");
                throw;
            }
        });

        Prices.OnPrice(app, "gold", price => last = price.Cents);
        app.Handle((Quote.Last _) => last);
        app.Handle((Quote.Seen _) => seen);
        app.Handle<Quote.Break, int>(int (_) => throw new InvalidOperationException("secret")).AllowRemote();
        app.Handle<Quote.Refuse, int>(int (_) => throw new RequestRefusedException("Not \"now\".")).AllowRemote();
        app.Handle(async (Quote.Slow _) =>
        {
            await Task.Yield();
            return last;
        });
        app.Handle(async (Quote.BreakLater _) =>
        {
            await Task.Yield();
            throw new InvalidOperationException("later secret");
        }).AllowRemote();
    }
}
