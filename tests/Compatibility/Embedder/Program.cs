using Compatibility;

// Each command prints what it sees, one fact a line. What a release prints is what every later version must print.
// TREE holds built samples and tests, as the repository does.
await (args switch
{
    ["api", var tree] => ApiTour.RunAsync(new BuiltTree(tree)),
    ["components", var tree] => ComponentTour.RunAsync(new BuiltTree(tree)),
    ["write-homes", var tree, var homes] => Homes.WriteAsync(new BuiltTree(tree), homes),
    ["read-homes", var tree, var homes] => Homes.ReadAsync(new BuiltTree(tree), homes),
    _ => throw new ArgumentException("Usage: Embedder api TREE | components TREE | write-homes TREE FOLDER | read-homes TREE FOLDER"),
});
