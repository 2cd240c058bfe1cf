using ProcessLib;

var app = ProcessApp.Create();
app.UseValidation(); // Enforces [Required], [Range] and their kin on requests.

// A handler takes a request's JSON body, and returns the response's:
// app.Handle((string name) => $"Hello, {name}!");

app.Run();
