using System.Security.Cryptography;

namespace Cryptography;

/// <summary>Inputs that the cases share. The keys were made for these tests, and protect nothing.</summary>
internal static class Samples
{
    public const string RsaPem = """
        -----BEGIN PRIVATE KEY-----
        MIIEvgIBADANBgkqhkiG9w0BAQEFAASCBKgwggSkAgEAAoIBAQCODZmU3MSxMPkV
        19mpMrG0LjO/f8xWcJS4jEWlSH78h4vNwdY8UvMt2BD9J7qpU7CWrwsowRk0xKnj
        Gxy8V4tl1RwmyzZuqcvI/sdGwaq3BHm9r9iC6yrcALfm9HSo6ErbdSe3mKJcE5Yr
        5E+Y7qfB+ab1NQL06OVw5XlL6mk0I+n7C9dRiTHE3i6sP/lQYB9gdYKdHvBDzDgI
        glMWhHFG53fLK1QNgnhnZbk6TSNmqoZbRuj9VYwprGxmXy8nAQR/EQRQt0YAXSZt
        qu+YIIZKpzY45FwVddtTYYPF9hLWEp3ChGF3USRKBgRqaAYQjdYCSzRImrT/3Rq0
        sX3jXF6tAgMBAAECggEAPRfBQQHvf8sxnQDPhhKc1YJ3U/kpDtXtSC9ftpVms8Gx
        0SR3uErudf1yVQX0o+Uv0aZnlLfzWLvp2pfq9F9sPrf4GwEToGVbFM7qMlaRTpPY
        rclGQwvTy3ltniDtWUVKCHcqxS2aSiJMWAUhbILbWDO/575MTrspDjRKxekDJN5X
        GXM7P0viV6P/+Z9tWdCtik+V1KuJIXBZL24+rk5vhD59GsMs407aBbLD8cohUdJK
        sh1e3+5PbBcWl+g2N4krFhMjlqoTi7W7W0i/CF1A0ycQteCYAxEkZqNu5UxZTquE
        Lb/PsQyuHjti7vdU7snwBw9AICTciq/vhqR9nv3fewKBgQDGGDyZRZX4KzZSVJrk
        7JxRbjrEoGwY68M9bkYtyBopHViQBv7jSqH0DILxaHX/rIdgnFH08EEKfy0Q4bvA
        On2X2SoXgqjrZ6JTOYHJXxAH0wUm04OIkFcTfqBN9zKASy6XzArJmePwp+cAbxX2
        LkfhZx3ctTv6PqFclrIJY1qXewKBgQC3k62d0Zxe3cJUxen/0dxAeEnrAx8Lhi4K
        KJj6lLWkfHcE7bOd4AVr52tsdy5PQ/BTO5yOYshapKXs6ez9AIcyeKQX2FFo0Uar
        pgU0zLNsChZ5YeNBLacP4H22P5Pn0dd6GJuYRA66BFYzUBwLL+Gl4vWni4zKaIuz
        OxpqJVt19wKBgQCQEvaX/01Itp0GmjQhxZkXfJVPhuG36lkQp9Bw4bVtK8PK1Nuz
        EgfiSOs/itsvfhrkAC13ePnFGaP8QEFeWOwZcb+0Y7pZpAEiiJPFktdE6Yw4peNn
        gptiOVl7+wsG1idoDeXWpI9s66EN5r1RVG3BGU9Vw5aAteaEQbHxNAqiWwKBgQC1
        WOCox9mmaYFAx2aavdDLq0iyLZosgzfV9zbwS5mIzR+yMbM/YX9Zkfov4yhPS3kM
        cBX/Hpx31rDG8muXnz7vX/gSSjJZzmr2xAHen90a/HgpHsclqxie+ZCWSgYtesFX
        Lxn9+DVoE0KoXBnn/zv06Njt01CY32AqBVfZxd+tDwKBgH+hPaWkaeHwcv8Nw9W7
        X/y3gxpII7ltaHeFbCSvsufsD6GJ4ZKKYYyzoHwqwGb6zEnR2rittootShxFPP4K
        +L8ZSJ2w76eWZtsjhcrSQIvc5dmqtVLUZcRWJM72+A6QuyZJT5C2dQcBUwAwZHyN
        yvQgyyC5v8AEmlaf5Si/+h2x
        -----END PRIVATE KEY-----
        """;

    public static byte[] Hex(string text) => Convert.FromHexString(text);

    public static byte[] Count(int length) => [.. Enumerable.Range(1, length).Select(number => (byte)number)];

    /// <summary>Stands for a long result.</summary>
    public static byte[] Digest(byte[] bytes) => SHA256.HashData(bytes)[..8];

    public static RSA Rsa()
    {
        var rsa = RSA.Create();
        rsa.ImportFromPem(RsaPem);
        return rsa;
    }

    /// <summary>The result, or the first public type of the exception. The desktop has hidden subclasses for OpenSSL's errors.</summary>
    public static object? Try(Func<object?> function)
    {
        try
        {
            return function();
        }
        catch (Exception error)
        {
            return error.GetType().IsVisible ? error.GetType().Name : error.GetType().BaseType!.Name;
        }
    }

    public static object? Try(Action action) => Try(() =>
    {
        action();
        return "done";
    });
}
