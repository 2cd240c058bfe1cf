using System.Globalization;
using System.Text;

namespace BaseLibrary;

public static class TextCases
{
    private const string Mixed = "\u00e9e\u0301\ufb01\u2460\u212b\ud55c\uff76\u00b2";

    private static CompareInfo Invariant => CultureInfo.InvariantCulture.CompareInfo;

    [Gives("a,b,C")]
    public static string Default_order() => string.Join(',', new[] { "b", "C", "a" }.Order());

    [Gives("2")]
    public static string Decomposed_length() => Show("\u00e9".Normalize(NormalizationForm.FormD).Length);

    public static string Form_C() => Normalized(NormalizationForm.FormC);

    public static string Form_D() => Normalized(NormalizationForm.FormD);

    public static string Form_KC() => Normalized(NormalizationForm.FormKC);

    public static string Form_KD() => Normalized(NormalizationForm.FormKD);

    public static string Normalizing_half_a_pair() => Show(Throws<ArgumentException>(() => "\ud800é".Normalize()));

    public static string Order_by_culture() => Show(new[] { "de-DE", "sv-SE", "cs-CZ", "es-ES", "da-DK" }.Select(name =>
        new[] { "z", "ä", "ch", "h", "d", "ñ", "o", "nz", "aa", "å" }.Order(StringComparer.Create(new CultureInfo(name), false))));

    [Unsupported(cause: "order of zh-CN", fix: "InvariantCulture")]
    public static string Order_of_chinese() => Show(new[] { "中", "啊", "文", "波" }.Order(StringComparer.Create(new("zh-CN"), false)));

    public static string Numeric_order() =>
        Show(new[] { "a10", "a9", "a1" }.Order(StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.NumericOrdering)));

    public static string Compare_options() => Show(
        Invariant.Compare("résumé", "RESUME", CompareOptions.IgnoreNonSpace | CompareOptions.IgnoreCase),
        Invariant.Compare("a-b", "ab", CompareOptions.IgnoreSymbols),
        Invariant.Compare("résumé", "resume", CompareOptions.IgnoreNonSpace));

    public static string Kana_and_width() => Show(
        Invariant.Compare("か", "カ", CompareOptions.IgnoreKanaType),
        Invariant.Compare("か", "カ"),
        Invariant.Compare("Ａ", "A", CompareOptions.IgnoreWidth));

    public static string Linguistic_search() => Show(
        "cafe\u0301 noir".IndexOf("caf\u00e9"),
        "\u00adétat".StartsWith("é"),
        "Straße".EndsWith("SSE", StringComparison.InvariantCultureIgnoreCase),
        Invariant.LastIndexOf("Été été", "ETE", CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace));

    public static string Sort_keys_and_hashes() => Show(
        SortKey.Compare(Invariant.GetSortKey("a"), Invariant.GetSortKey("B")),
        new HashSet<string>(["\u00c9", "e\u0301", "e"], StringComparer.InvariantCultureIgnoreCase).Count);

    public static string Casing() => Show(
        "iı".ToUpper(new CultureInfo("tr-TR")),
        "İI".ToLower(new CultureInfo("tr-TR")),
        "ßσςǆÿ𐐨".ToUpperInvariant(),
        new CultureInfo("nl-NL").TextInfo.ToTitleCase("het ijsselmeer"),
        "ÉΣ".Equals("éσ", StringComparison.OrdinalIgnoreCase));

    public static string Graphemes_and_runes() =>
        Show(new StringInfo("👨‍👩‍👧e\u0301🇵🇹").LengthInTextElements, "a😀٣".EnumerateRunes().Select(Rune.GetUnicodeCategory));

    public static string International_domain_names() => Show(
        new IdnMapping().GetAscii("Bücher.example"),
        new IdnMapping().GetUnicode("xn--r8jz45g.example"),
        new IdnMapping().GetAscii("ＡＢＣ.example"),
        Throws<ArgumentException>(() => new IdnMapping { UseStd3AsciiRules = true }.GetAscii("a_b.example")));

    public static string Built_in_encodings() =>
        Show(new[] { "utf-8", "utf-16BE", "utf-32", "latin1", "ascii" }.Select(name => Encoding.GetEncoding(name).GetBytes("é€😀")));

    public static string Invalid_bytes() => Show(
        Encoding.UTF8.GetString([0x61, 0xc3, 0x28, 0xf0, 0x9f]),
        Throws<DecoderFallbackException>(() => new UTF8Encoding(false, true).GetString([0xff])).Message);

    public static string Code_pages() => Show(new[] { 1252, 1251, 437, 932, 936, 949, 54936, 50220 }
        .Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!)
        .Select(encoding => (encoding.WebName, encoding.GetBytes("é€Ж日"))));

    public static string Byte_order_marks() => new StreamReader(new MemoryStream([0xff, 0xfe, 0xe9, 0x00])).ReadToEnd();

    public static string Escaping_for_the_web() => Show(
        System.Net.WebUtility.HtmlDecode("&euro;&lt;&#x1F600;"),
        System.Web.HttpUtility.ParseQueryString("a=1&b=%C3%A9+x")["b"],
        System.Text.Encodings.Web.HtmlEncoder.Default.Encode("<é>"),
        System.Buffers.Text.Base64Url.EncodeToString([251, 255]));

    public static string Vectorized_searches()
    {
        var text = new string('x', 100) + "Needle, é" + new string('y', 50);
        var words = System.Buffers.SearchValues.Create(["needle", "pin"], StringComparison.OrdinalIgnoreCase);
        return Hot(() => (text.AsSpan().IndexOfAny(words), text.LastIndexOfAny([',', 'N', 'q']), Encoding.UTF8.GetByteCount(text)));
    }

    private static string Normalized(NormalizationForm form) =>
        Show(Mixed.Normalize(form).Select(unit => $"{(int)unit:x}"), Mixed.IsNormalized(form));

    public static string Every_compatibility_form() => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(
        Encoding.UTF8.GetBytes(string.Concat(
            Enumerable.Range(0xa0, 0x3300).Select(value => char.ConvertFromUtf32(value).Normalize(NormalizationForm.FormKC))))));
}
