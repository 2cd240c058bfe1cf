namespace ProcessLib.Framework.Globalization;

/// <summary>The parts of a name as ICU spells it, such as <c>zh-Hant-TW</c> or <c>de-DE@collation=phonebook</c>.</summary>
internal sealed class CultureName(string name)
{
    /// <summary>Without its options.</summary>
    public string Plain { get; } = name.Split('@')[0].Replace('_', '-');

    public string Language => Plain.Split('-')[0];

    public string Country => Array.Find(Plain.Split('-')[1..], part => part.Length is 2 or 3) ?? "";

    public string Parent => Plain[..Math.Max(Plain.LastIndexOf('-'), 0)];
}
