using Bogus;

namespace Libraries;

public static class BogusCases
{
    public static string Seeded_objects() => Show(new Faker<Order>("de").UseSeed(7)
        .RuleFor(order => order.Customer, fake => fake.Name.FullName())
        .RuleFor(order => order.Total, fake => fake.Finance.Amount())
        .RuleFor(order => order.State, fake => fake.PickRandom<OrderState>())
        .Generate(3));

    public static string Templates() => new Faker { Random = new(7) }.Parse("{{name.lastName}} of {{address.city}}");
}
