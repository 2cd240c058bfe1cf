using ProcessLib;

// Tells whether trimming kept a type that no code names.
var app = ProcessApp.Create();
#if FINDS_TYPES
app.Handle((string name) => Type.GetType(name) is not null);
#endif
app.Run();
