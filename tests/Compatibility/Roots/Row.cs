namespace Api.Keeper;

/// <summary>Has the name of a type in the package's API file, so it compiles only while GenerateProcessApi is honoured.</summary>
internal sealed class Row;
