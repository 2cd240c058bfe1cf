namespace ProcessLib.Tests.Contracts;

public abstract class ContractFixture : AppFixture
{
    protected static Address ServeTally(TestNode node, Action<ServedContract<ITally>>? open = null) => node.AddProcess("tally", _ =>
    {
        var app = ProcessApp.Create();
        var state = app.State<Totals>();
        var served = app.Serve<ITally>(context => new Tally(state, context.Source));
        open?.Invoke(served);
        app.Run();
    });

    protected static async Task<SendException> FailureOf(Func<object?> call)
    {
        try
        {
            await Task.Run(() => call() as Task ?? Task.CompletedTask);
        }
        catch (SendException e)
        {
            return e;
        }

        throw new AssertionException("The call succeeded.");
    }
}
