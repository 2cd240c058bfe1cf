using CsCheck;

namespace ProcessLib.Tests;

public sealed class FormTests
{
    private const string Multipart = "Multipart/Form-Data; charset=utf-8; boundary=\"b\"";

    private static readonly byte[] FromBrowser = Encoding.UTF8.GetBytes(
        "--b\r\nContent-Disposition: form-data; name=\"note\"\r\n\r\nhé\r\n" +
        "--b\r\nContent-Disposition: form-data; name=\"up\"; filename=\"C:\\dir\\a; name=%22x%22.txt\"\r\nContent-Type: text/plain\r\n\r\n\r\n--c\r\n\r\n" +
        "--b\r\nContent-Disposition: form-data; name=\"empty\"; filename=\"zero\"\r\n\r\n\r\n" +
        "--b\r\nContent-Disposition: form-data; name=\"unused\"; filename=\"\"\r\n\r\n\r\n--b--\r\n");

    [Test]
    public void A_browsers_form()
    {
        var form = HttpForm.Parse(Multipart, FromBrowser);
        Assert.That(form.Fields, Is.EqualTo(new Dictionary<string, string> { ["note"] = "hé" }));
        Assert.That(
            form.Files.Select(file => $"{file.Field}|{file.FileName}|{file.ContentType}|{Encoding.UTF8.GetString(file.Content.Span)}"),
            Is.EqualTo(new[] { "up|a; name=\"x\".txt|text/plain|\r\n--c\r\n", "empty|zero||" }));
    }

    [Test]
    public void A_form_without_files() => Assert.That(
        HttpForm.Parse("application/x-www-form-urlencoded", "a=1+2%26&b&a%3D=="u8.ToArray()).Fields,
        Is.EqualTo(new Dictionary<string, string> { ["a"] = "1 2&", ["b"] = "", ["a="] = "=" }));

    [TestCase("application/x-www-form-urlencoded", "t=a&u=c&t=b")]
    [TestCase(
        Multipart,
        "--b\r\nContent-Disposition: form-data; name=t\r\n\r\na\r\n--b\r\nContent-Disposition: form-data; name=t\r\n\r\nb\r\n--b--")]
    public void A_field_may_have_several_values(string type, string body)
    {
        var form = HttpForm.Parse(type, Encoding.UTF8.GetBytes(body));
        Assert.That((string.Join('+', form.Values("t")), form.Fields["t"], form.Values("none").Count), Is.EqualTo(("a+b", "b", 0)));
    }

    [TestCase("..")]
    [TestCase("dir/")]
    [TestCase("a\u001b[2J")]
    public void A_name_that_no_file_can_have_is_refused(string name) => Assert.Throws<FormatException>(() =>
        HttpForm.Parse(
            Multipart,
            Encoding.UTF8.GetBytes($"--b\r\nContent-Disposition: form-data; name=f; filename=\"{name}\"\r\n\r\nx\r\n--b--")));

    [Test]
    public void A_form_that_is_cut_short_anywhere_is_refused()
    {
        for (var length = 0; length < FromBrowser.Length - 2; length++)
            Assert.Throws<FormatException>(() => HttpForm.Parse(Multipart, FromBrowser.AsMemory(0, length)));
    }

    [Test]
    public void A_damaged_form_is_read_or_refused_but_never_crashes_the_parser()
    {
        var refused = 0;
        foreach (var edits in Gen.Select(Gen.Int[0, FromBrowser.Length - 1], Gen.Char["\";=\r\n-b:'*"]).Array[1, 6].Take(3000))
        {
            var body = FromBrowser.ToArray();
            foreach (var (at, c) in edits)
                body[at] = (byte)c;
            try
            {
                Assert.That(HttpForm.Parse(Multipart, body).Files.Select(file => file.FileName), Has.None.Match(@"[/\\\r\n]"));
            }
            catch (FormatException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(1, Fuzz.Rounds(3000) - 1));
    }
}
