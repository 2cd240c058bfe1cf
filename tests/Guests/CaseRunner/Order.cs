namespace CaseRunner;

/// <summary>A plain class for the cases to map, check and serialize. No code names all of its members.</summary>
public class Order
{
    public int Id { get; set; }

    public string Customer { get; set; } = "";

    public decimal Total { get; set; }

    public DateTime Placed { get; set; }

    public OrderState State { get; set; }

    public List<OrderLine> Lines { get; set; } = [];

    public static Order Sample() => new()
    {
        Id = 7,
        Customer = "Zoë",
        Total = 1234.5m,
        Placed = new DateTime(2024, 3, 9, 14, 5, 6, DateTimeKind.Utc),
        State = OrderState.Paid,
        Lines = [new() { Product = "tea", Count = 2 }, new() { Product = "jam", Count = 5 }],
    };

    public override string ToString() => Show(Id, Customer, Total, Placed, State, Lines.Select(line => (line.Product, line.Count)));
}

public class OrderLine
{
    public string Product { get; set; } = "";

    public int Count { get; set; }
}

public enum OrderState
{
    Open,
    Paid,
    Shipped,
}
