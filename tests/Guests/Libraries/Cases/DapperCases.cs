using System.Data;
using Dapper;

namespace Libraries;

public static class DapperCases
{
    public static string Rows_to_objects() => Show(Rows().Parse<Order>());

    public static string Rows_to_dynamic() => Rows().Parse().First().Customer;

    private static DataTableReader Rows()
    {
        var table = new DataTable { Columns = { { "id", typeof(long) }, "Customer", { "Total", typeof(double) }, "State" } };
        table.Rows.Add(1, "Ada", 2.5, "paid");
        table.Rows.Add(2, "Bo", DBNull.Value, "Open");
        return table.CreateDataReader();
    }
}
