namespace ProcessLib;

/// <summary>The shape and the alphabet of ids, which Hyperware checks separately.</summary>
internal static class IdSyntax
{
    public static IdFormatError? Split(string text, int count, out string[] parts)
    {
        parts = text.Split(':');
        if (parts.Length != count)
            return parts.Length < count ? IdFormatError.MissingField : IdFormatError.TooManyColons;
        foreach (var part in parts)
        {
            if (part.Length == 0)
                return IdFormatError.MissingField;
        }

        return null;
    }

    /// <summary>Whether a part survives being written into an id and parsed again.</summary>
    public static bool IsPart(string part) => part.Length > 0 && !part.Contains(':') && !part.Contains('@');

    public static string Part(string part, string parameter)
    {
        ArgumentNullException.ThrowIfNull(part, parameter);
        return IsPart(part)
            ? part
            : throw new ArgumentException(
                $"'{part}' cannot be part of an id: give a name that is not empty and has no ':' or '@'.",
                parameter);
    }

    public static bool IsValidName(string name) => IsValid(name, allowDot: false);

    public static bool IsValidNode(string name) => IsValid(name, allowDot: true);

    private static bool IsValid(string name, bool allowDot)
    {
        foreach (var c in name)
        {
            if (!(c is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '-' || (allowDot && c == '.')))
                return false;
        }

        return name.Length > 0;
    }
}
