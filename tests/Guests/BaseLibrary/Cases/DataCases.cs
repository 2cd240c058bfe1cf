using System.Data;
using System.Data.Common;
using System.Data.SqlTypes;
using System.Transactions;

namespace BaseLibrary;

public static class DataCases
{
    public static string Select_and_compute() =>
        Show(Table().Select("Name LIKE '*A*' AND Price > 1", "Name DESC").Select(row => row["Name"]), Table().Compute("Avg(Price)", ""));

    public static string Expression_columns()
    {
        var table = Table();
        table.Columns.Add("Gross", typeof(decimal), "IIF(Price > 3, Price * 1.2, Price)");
        return Show(table.AsEnumerable().Select(row => row.Field<decimal>("Gross")));
    }

    public static string Views_and_readers()
    {
        var copy = new DataTable();
        copy.Load(new DataView(Table()) { Sort = "Name" }.ToTable().CreateDataReader());
        return Show(copy.AsEnumerable().Select(row => row.ItemArray));
    }

    public static string Constraints() => Throws<ConstraintException>(() => Table().Rows.Add("TEA", 1m)).Message;

    public static string Xml_round_trip()
    {
        var (xml, copy) = (new StringWriter(), new DataSet());
        Table().WriteXml(xml, XmlWriteMode.WriteSchema);
        copy.ReadXml(new StringReader(xml.ToString()));
        return Show(copy.Tables[0].Columns[1].DataType, copy.GetXml());
    }

    public static string Sql_types() => Show(new SqlDecimal(1.25m) / 3, new SqlString("a", 1033) == new SqlString("A", 1033));

    public static string Connection_strings() => Show(new DbConnectionStringBuilder { ConnectionString = "A=1; b='x;y'" }["B"]);

    public static string Transaction_scope()
    {
        TransactionStatus? status = null;
        using (var scope = new TransactionScope())
        {
            Transaction.Current!.TransactionCompleted += (_, done) => status = done.Transaction!.TransactionInformation.Status;
            scope.Complete();
        }

        return Show(status!.Value);
    }

    private static DataTable Table()
    {
        var table = new DataTable("Items") { Columns = { "Name", { "Price", typeof(decimal) } } };
        table.PrimaryKey = [table.Columns[0]];
        table.Rows.Add("tea", 2.5m);
        table.Rows.Add("Jam", 4m);
        table.Rows.Add("éclair", 3m);
        return table;
    }
}
