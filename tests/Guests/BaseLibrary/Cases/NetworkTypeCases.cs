using System.Net;
using System.Net.Http.Headers;
using System.Net.Mail;
using System.Net.NetworkInformation;
using System.Net.ServerSentEvents;

namespace BaseLibrary;

/// <summary>Types of System.Net that only parse and format. Nothing here connects.</summary>
public static class NetworkTypeCases
{
    public static string Uris() => Show(
        new Uri(new Uri("http://localhost/a/b/"), "../c d?q=é#f").AbsoluteUri,
        new UriBuilder("https", "localhost", 443, "x").Uri,
        Uri.EscapeDataString("a&b é"),
        Throws<UriFormatException>(() => new Uri("http://")).Message);

    public static string International_hosts() => new Uri("http://Bücher.example/").IdnHost;

    public static string Addresses() => Show(
        IPAddress.Parse("2001:db8:0:0:0:0:0:1"),
        IPAddress.Parse("192.0.2.1").MapToIPv6(),
        IPNetwork.Parse("192.0.2.0/24").Contains(IPAddress.Parse("192.0.2.9")),
        IPEndPoint.Parse("[::1]:80").Port);

    public static string Serialized_end_point() => Show(IPEndPoint.Parse("127.0.0.1:80").Serialize().Family);

    [Unsupported(cause: "socket", fix: "ProcessLib.Http")]
    public static string Hardware_addresses() => Show(PhysicalAddress.Parse("00-00-5E-00-53-01").GetAddressBytes());

    public static string Cookies()
    {
        var (jar, site) = (new CookieContainer(), new Uri("http://localhost/a/"));
        jar.SetCookies(site, "id=1; Path=/, other=2; Path=/b");
        return jar.GetCookieHeader(site);
    }

    public static string Headers() => Show(
        MediaTypeHeaderValue.Parse("text/html; charset=utf-8").CharSet,
        ContentDispositionHeaderValue.Parse("attachment; filename*=utf-8''%C3%A9.txt").FileNameStar,
        CacheControlHeaderValue.Parse("max-age=60").MaxAge);

    public static async Task<string> Forms() =>
        await new MultipartFormDataContent("edge") { { new FormUrlEncodedContent([new("a", "é &")]), "form" } }.ReadAsStringAsync();

    public static string Mail_addresses() => Show(new MailAddress("Zoë <zoe@example.org>").DisplayName, MailAddress.TryCreate("x", out _));

    public static string Server_sent_events() => Show(SseParser.Create(new MemoryStream("event: a\ndata: 1\n\n"u8.ToArray()))
        .Enumerate().Select(item => item.EventType + item.Data));
}
