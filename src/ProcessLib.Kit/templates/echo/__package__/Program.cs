using System.Text.Json;
using ProcessLib;

var app = ProcessApp.Create();
app.UseValidation(); // Enforces [Required], [Range] and their kin on requests.

// JsonElement takes any JSON. Name a type of your own, and the body is read into it.
app.Handle((JsonElement body) =>
{
    app.Process.Print(body.GetRawText());
    return "Ack";
}).AllowRemote();

app.Run();
