using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using ProcessLib;
using ProcessLib.Http;

var app = ProcessApp.Create();
app.UseValidation();
app.UseServices(services => services.AddSingleton<Counts>().AddScoped<Till>());
app.MapOpenApi();
var orders = app.MapGroup("/orders").AllowAnonymous().AllowCors("*");
orders.MapPut("/{id}", async ([Range(1, 9)] int id, Order order, Till till, RouteRequest request, decimal rate = 1.5m) =>
{
    await Task.Yield();
    request.SetCookie("last", order.Name);
    return $"{id} {order.Name} {rate} {till.Describe()}";
});
app.Handle((Order order, Till till) => till.Describe());
app.OnStart(() => app.Process.Print("is running"));
app.Run();

[Wire]
internal sealed record Order([Required, StringLength(4), Lower] string Name, List<Line> Lines) : IValidatableObject
{
    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        Lines.Count == 0 ? [new("An order needs a line.", [nameof(Lines)])] : [];
}

[Wire]
internal sealed record Line([Range(1, 100)] long Count, [RegularExpression("[A-Z]+")] string? Code, [EmailAddress] string? Seller);

[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class LowerAttribute() : ValidationAttribute("{0} must be in lower case.")
{
    public override bool IsValid(object? value) => value is not string text || !text.Any(char.IsUpper);
}

internal sealed class Counts
{
    public int Opened { get; set; }

    public int Closed { get; set; }
}

internal sealed class Till(Counts counts, ILogger<Till> logger) : IDisposable
{
    private readonly int _number = ++counts.Opened;

    public string Describe() => $"till {_number} after {counts.Closed} {logger.IsEnabled(LogLevel.Error)}";

    public void Dispose() => counts.Closed++;
}
