using ProcessLib;

// The embedder runs this from its assembly.
var process = ProcessContext.Current;
process.Print($"{process.Address} runs from its assembly");
