using Interchange;
using ProcessLib;

// A request is an operation and its arguments, with bars between. The response has the form of a case's.
while (await ProcessContext.Current.ReceiveAsync() is IncomingRequest request)
{
    try
    {
        request.Respond("returned\0" + request.Text.Split('|') switch
        {
            ["generate", var kind] => Keys.Generate(kind),
            ["public", var key] => Keys.Load(key).ExportSubjectPublicKeyInfoPem(),
            ["lock", var cipher, var key, var password] => Keys.Lock(key, cipher, password),
            ["unlock", var key, var password] => Keys.Unlock(key, password),
            ["sign", var scheme, var key, var text] => Messages.Sign(scheme, key, text),
            ["verify", var scheme, var key, var text, var signature] => Messages.Verify(scheme, key, text, signature).ToString(),
            ["encrypt", var scheme, var key, var text] => Messages.Encrypt(scheme, key, text),
            ["decrypt", var scheme, var key, var secret] => Messages.Decrypt(scheme, key, secret),
            ["jwk", var key] => Tokens.ToJwk(key),
            ["issue", var library, var algorithm, var key, var subject] => Tokens.Issue(library, algorithm, key, subject),
            ["read", var library, var key, var token] => await Tokens.ReadAsync(library, key, token),
            ["own-bouncy-castle"] => typeof(Org.BouncyCastle.Crypto.IDigest).Assembly.GetName().Name + " " + Messages.Ripemd("abc"),
            _ => throw new ArgumentException("No such operation: " + request.Text),
        });
    }
    catch (Exception error)
    {
        request.Respond($"threw\0{error.Message}\0{error}");
    }
}
