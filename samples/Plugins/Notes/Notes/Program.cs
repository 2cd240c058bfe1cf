using Microsoft.Extensions.Logging;
using ProcessLib;

var app = ProcessApp.Create();
var notes = app.State<List<string>>();

app.MapGet("/notes", () => notes.Value);
app.MapPost("/notes", request =>
{
    notes.Value.Add($"{request.User?.Name}: {request.ReadText()}");
    app.Logger.LogInformation("Added note {Count} on the plan {Plan}", notes.Value.Count, request.User?.Claim("plan"));
    return notes.Value;
});
app.ServeUi();
app.Run();
