using System.Security.Cryptography;
using ProcessLib;

// All the cryptography that needs no BouncyCastle.
while (await ProcessContext.Current.ReceiveAsync() is IncomingRequest request)
{
    using var hmac = new HMACSHA256(SHA256.HashData(new byte[RandomNumberGenerator.GetBytes(3).Length]));
    using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
    hash.AppendData(Rfc2898DeriveBytes.Pbkdf2(request.Text, hmac.ComputeHash([1]), 2, HashAlgorithmName.SHA256, 8));
    request.Respond("returned\0" + Convert.ToHexString(HKDF.DeriveKey(HashAlgorithmName.SHA256, hash.GetHashAndReset(), 8)));
}
