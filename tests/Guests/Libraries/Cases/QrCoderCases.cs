using System.Security.Cryptography;
using System.Text;
using QRCoder;

namespace Libraries;

public static class QrCoderCases
{
    private static QRCodeData Code => QRCodeGenerator.GenerateQrCode("http://localhost/café", QRCodeGenerator.ECCLevel.Q);

    public static string Svg() => Show(SHA256.HashData(Encoding.UTF8.GetBytes(new SvgQRCode(Code).GetGraphic(2))));

    // What follows the header depends on the build of zlib.
    public static string Png() => Show(new PngByteQRCode(Code).GetGraphic(2)[..33]);
}
