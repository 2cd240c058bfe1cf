using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace ProcessLib.Framework.Globalization;

/// <summary>
/// Forms KC and KD, whose data the browser's ICU lacks. They are forms C and D of the text after its compatibility characters have been
/// replaced. A row of the table is such a character, and then what replaces it.
/// </summary>
internal static unsafe partial class Normalization
{
    private static Dictionary<Rune, string>? s_replacements;

    [Replaces("System.Globalization.Normalization", "ValidateArguments")]
    public static void Validate(ReadOnlySpan<char> text, NormalizationForm form, string parameter)
    {
        for (int at, length; (at = text.IndexOfAnyInRange('\ud800', '\ufffe')) >= 0; text = text[(at + length)..])
        {
            if (Rune.DecodeFromUtf16(text[at..], out var letter, out length) != OperationStatus.Done || letter.Value == 0xfffe)
                throw new ArgumentException("String contains invalid Unicode code points.", parameter);
        }
    }

    /// <returns>The length of the result, whether or not it fits.</returns>
    [ReplacesImport("GlobalizationNative_NormalizeString")]
    public static int Normalize(NormalizationForm form, char* text, int length, char* result, int room)
    {
        if (form is NormalizationForm.FormC or NormalizationForm.FormD)
            return Canonical(form, text, length, result, room);
        var replaced = Replace(new ReadOnlySpan<char>(text, length));
        fixed (char* start = replaced)
            return Canonical(form == NormalizationForm.FormKC ? NormalizationForm.FormC : NormalizationForm.FormD, start, replaced.Length, result, room);
    }

    [ReplacesImport("GlobalizationNative_IsNormalized")]
    public static int IsNormalized(NormalizationForm form, char* text, int length)
    {
        var copy = new string(text, 0, length);
        return copy.Normalize(form) == copy ? 1 : 0;
    }

    private static string Replace(ReadOnlySpan<char> text)
    {
        if (s_replacements is null)
        {
            s_replacements = [];
            foreach (var row in Tables.Rows(Tables.Compatibility, 0))
                s_replacements[Rune.GetRuneAt(row[0], 0)] = row[0][Rune.GetRuneAt(row[0], 0).Utf16SequenceLength..];
        }

        var result = new StringBuilder(text.Length);
        foreach (var letter in text.EnumerateRunes())
            result.Append(s_replacements.GetValueOrDefault(letter) ?? letter.ToString());
        return result.ToString();
    }

    [LibraryImport("libSystem.Globalization.Native", EntryPoint = "GlobalizationNative_NormalizeString")]
    private static partial int Canonical(NormalizationForm form, char* text, int length, char* result, int room);
}
