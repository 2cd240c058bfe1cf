using AutoMapper;
using AutoMapper.QueryableExtensions;

namespace Libraries;

public static class AutoMapperCases
{
    private static MapperConfiguration Maps => new(maps => maps.CreateMap<Order, Summary>());

    public static string Flattening_hot()
    {
        var mapper = Maps.CreateMapper();
        return Hot(() => mapper.Map<Summary>(Order.Sample()));
    }

    public static string Projection() => Show(new[] { Order.Sample() }.AsQueryable().ProjectTo<Summary>(Maps));

    public static string Unmapped_members() => Show(Throws<AutoMapperConfigurationException>(
        new MapperConfiguration(maps => maps.CreateMap<Order, OrderLine>()).AssertConfigurationIsValid).Errors[0].UnmappedPropertyNames);

    public sealed record Summary(int Id, string State, decimal Total, int LinesCount, int PlacedDayOfYear);
}
