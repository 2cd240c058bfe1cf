namespace Differential.Tests;

/// <summary>One method of a guest, and what its attributes promise.</summary>
/// <param name="Name">The area and the method, as in <c>Casts.Double_to_int</c>.</param>
/// <param name="Expected">The literal result, where the case pins one.</param>
/// <param name="RefusalWords">For a case that cannot work in a component, what the exception's message must contain.</param>
/// <param name="Difference">For a known difference, what the component gives.</param>
public sealed record Case(string Name, string? Expected, IReadOnlyList<string>? RefusalWords, string? Difference);
