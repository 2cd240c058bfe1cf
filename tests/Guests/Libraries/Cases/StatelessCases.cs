using Stateless;
using Stateless.Graph;

namespace Libraries;

public static class StatelessCases
{
    public static async Task<string> Transitions()
    {
        var machine = Machine();
        await machine.FireAsync("pay");
        return Show(machine.State, Throws<InvalidOperationException>(() => machine.Fire("pay")).Message);
    }

    public static string Graph() => UmlDotGraph.Format(Machine().GetInfo());

    private static StateMachine<OrderState, string> Machine()
    {
        var machine = new StateMachine<OrderState, string>(OrderState.Open);
        machine.Configure(OrderState.Open).Permit("pay", OrderState.Paid);
        machine.Configure(OrderState.Paid).PermitIf("ship", OrderState.Shipped, InStock);
        return machine;
    }

    private static bool InStock() => true;
}
