using System.Text;

namespace ProcessLib.Kit;

/// <summary>Checks the names that a user types.</summary>
internal static class Names
{
    public static bool IsPackage(string name) => PackageId.TryParse(name + ":sys", out var id) && id.IsValid;

    public static bool IsNode(string name) => PackageId.TryParse("app:" + name, out var id) && id.IsValid;

    /// <summary>As in kit, a name without a dot is under <c>.os</c>.</summary>
    public static string OfFakeNode(string name) => name.Contains('.') ? name : name + ".os";

    /// <summary>The valid name that is nearest to one that is not.</summary>
    public static string Mend(string name, string fallback)
    {
        var plain = name.ToLowerInvariant().Normalize(NormalizationForm.FormD).Where(c => c is not (>= '\u0300' and <= '\u036F'));
        var words = string.Concat(plain.Select(c => char.IsAsciiLetterOrDigit(c) || c == '.' ? c : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Length > 0 ? string.Join('-', words) : fallback;
    }
}
