using System.Security.Cryptography;
using System.Text;
using ProcessLib;

// It names MD5 in the least direct way, which must be enough to bring it in.
while (await ProcessContext.Current.ReceiveAsync() is IncomingRequest request)
{
    var hash = CryptographicOperations.HashData(HashAlgorithmName.MD5, Encoding.UTF8.GetBytes(request.Text));
    request.Respond("returned\0" + Convert.ToHexString(hash));
}
