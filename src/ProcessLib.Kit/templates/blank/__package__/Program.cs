using ProcessLib;

var app = ProcessApp.Create();

// A handler takes a request's JSON body, and returns the response's:
// app.Handle((string name) => $"Hello, {name}!");

app.Run();
