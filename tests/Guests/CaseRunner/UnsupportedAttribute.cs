namespace CaseRunner;

/// <summary>The case works on the desktop. In a component it must throw, with a message that has both texts, in any casing.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class UnsupportedAttribute(string cause, string fix) : Attribute
{
    public string[] Words => [cause, fix];
}
