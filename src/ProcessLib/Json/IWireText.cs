namespace ProcessLib;

/// <summary>A value whose JSON is one string, such as an Ethereum address. A SQL statement takes it in a hole, as that TEXT.</summary>
public interface IWireText
{
    /// <summary>The string, without quotes or escapes.</summary>
    string ToWireText();
}
