namespace CaseRunner;

/// <summary>Pins a case's result, so that the two runtimes cannot agree on a wrong one.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class GivesAttribute(string text) : Attribute
{
    public string Text => text;
}
