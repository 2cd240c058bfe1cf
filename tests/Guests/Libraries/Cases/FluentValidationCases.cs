using System.Globalization;
using FluentValidation;

namespace Libraries;

public static class FluentValidationCases
{
    public static string Messages() => Problems();

    public static string Messages_in_german()
    {
        CultureInfo.CurrentUICulture = new("de-DE");
        return Problems();
    }

    public static string Valid_hot()
    {
        var validator = new OrderValidator();
        return Hot(() => validator.Validate(Order.Sample()).IsValid);
    }

    public static async Task<string> Async_rules()
    {
        var validator = new InlineValidator<Order>();
        validator.RuleFor(order => order.Id).MustAsync((id, token) => Task.Run(() => id > 9, token))
            .WithMessage("{PropertyValue} is taken");
        return (await ThrowsAsync<ValidationException>(() => validator.ValidateAndThrowAsync(Order.Sample()))).Message;
    }

    private static string Problems() => Show(new OrderValidator().Validate(new Order { Total = 1.234m, Lines = [new()] })
        .Errors.Select(error => (error.PropertyName, error.ErrorMessage)));

    private sealed class OrderValidator : AbstractValidator<Order>
    {
        public OrderValidator()
        {
            RuleFor(order => order.Customer).NotEmpty().Matches(@"^\p{Lu}");
            RuleFor(order => order.Total).PrecisionScale(8, 2, ignoreTrailingZeros: true);
            RuleForEach(order => order.Lines).ChildRules(lines => lines.RuleFor(line => line.Count).InclusiveBetween(1, 9));
        }
    }
}
