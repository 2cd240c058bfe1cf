namespace CaseRunner;

/// <summary>A component gives this instead of the desktop's result. docs/dotnet.md lists each such difference.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class DiffersAttribute(string text) : Attribute
{
    public string Text => text;
}
