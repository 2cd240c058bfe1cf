using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Drawing;
using System.Globalization;

namespace BaseLibrary;

public static class ComponentModelCases
{
    [Gives("The field Age must be between 1 and 120.")]
    public static string Range() => Problems(new Form { Age = 0 }).Single();

    public static string Other_annotations() => Show(Problems(new Form { Name = "", Mail = "x", Code = "abc", Price = 11, Again = "y" }));

    public static string Converters_of_simple_types() => Show(
        Parse<int>("0x10"), Parse<Guid?>(Guid.Empty.ToString()), Parse<TimeSpan>("1:02"), Parse<Uri>("http://localhost/a"),
        Parse<Version>("1.2"), Parse<OrderState>("paid"), Parse<DateOnly>("2024-01-02"), Parse<Int128>("-5"), Parse<CultureInfo>("de-DE"));

    public static string Converters_named_by_attributes() => Show(Parse<Color>("Red"), Parse<Point>("1, 2"), Parse<SizeF>("1.5, 2"));

    public static string Converter_with_a_culture() =>
        Show(TypeDescriptor.GetConverter(typeof(double)).ConvertFrom(null, new CultureInfo("de-DE"), "1,5"));

    [Gives("Code { Text = #abc }")]
    public static string Own_converter() => Show(Parse<Code>("abc"));

    public static string Property_descriptors() => Show(TypeDescriptor.GetProperties(new Form()).Cast<PropertyDescriptor>()
        .Select(property => (property.DisplayName, property.GetValue(new Form()), property.ShouldSerializeValue(new Form()))));

    public static string Binding_list()
    {
        var (list, changes) = (new BindingList<Order>(), new List<ListChangedType>());
        list.ListChanged += (_, change) => changes.Add(change.ListChangedType);
        list.AddNew();
        list.Clear();
        return Show(changes);
    }

    public static string Change_type() =>
        Show(Convert.ChangeType("12.5", typeof(decimal)), Throws<InvalidCastException>(() => Convert.ChangeType(1, typeof(Guid))).Message);

    private static object? Parse<T>(string text) => TypeDescriptor.GetConverter(typeof(T)).ConvertFromInvariantString(text);

    private static IEnumerable<string> Problems(Form form)
    {
        var results = new List<ValidationResult>();
        Validator.TryValidateObject(form, new(form), results, validateAllProperties: true);
        return results.Select(result => result.ErrorMessage!);
    }

    private sealed class Form
    {
        [Required]
        [DisplayName("Full name")]
        public string Name { get; set; } = "Ada";

        [Range(1, 120)]
        [DefaultValue(30)]
        public int Age { get; set; } = 30;

        [EmailAddress]
        public string? Mail { get; set; }

        [Compare(nameof(Mail))]
        public string? Again { get; set; }

        [RegularExpression(@"\d+")]
        [MaxLength(2)]
        public string? Code { get; set; }

        [Range(typeof(decimal), "0", "9.99")]
        public decimal Price { get; set; }
    }

    [TypeConverter(typeof(CodeConverter))]
    private sealed record Code(string Text);

    private sealed class CodeConverter : TypeConverter
    {
        public override object ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) => new Code($"#{value}");
    }
}
