using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators;

/// <summary>Generates JSON converters, and registers those that the code uses.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ProcessLibGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context) =>
        context.RegisterImplementationSourceOutput(context.CompilationProvider, WireGeneration.Run);
}
