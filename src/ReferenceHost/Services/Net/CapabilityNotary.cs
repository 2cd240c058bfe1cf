using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Signs this node's capabilities as they leave, and checks those that claim it as they arrive (CAP-6, CAP-8). Inside the node
/// they carry no signature; other nodes' keep the one that they came with.
/// </summary>
internal sealed class CapabilityNotary(string node, Lazy<NetworkingKey> key)
{
    private const int MostRemembered = 4096;
    private const int LongestRemembered = 1024;

    // By the exact text, as that is what is signed.
    private readonly ConcurrentDictionary<(Address Issuer, string Params), byte[]> _signatures = new();

    public byte[] SignatureOf(Capability capability)
    {
        if (capability.Issuer.Node != node)
            return capability.Signature ?? [];
        return _signatures.TryGetValue((capability.Issuer, capability.Params), out var known)
            ? known
            : Remember(capability, key.Value.Sign(SignedPart(capability)));
    }

    /// <summary>Gives the capability as the node keeps it, or null if it is forged.</summary>
    public Capability? Admit(Capability capability)
    {
        if (capability.Issuer.Node != node)
            return capability;
        var signature = capability.Signature ?? [];
        if (!_signatures.TryGetValue((capability.Issuer, capability.Params), out var known)
            || !CryptographicOperations.FixedTimeEquals(known, signature))
        {
            if (!NetworkingKey.Verify(key.Value.PublicKey, SignedPart(capability), signature))
                return null;
            Remember(capability, signature);
        }

        return new Capability(capability.Issuer, capability.Params);
    }

    private static byte[] SignedPart(Capability capability) => EnvelopeCodec.WriteCapability(new PackWriter(), capability).ToArray();

    private byte[] Remember(Capability capability, byte[] signature)
    {
        if (_signatures.Count >= MostRemembered)
            _signatures.Clear();
        if (capability.Params.Length <= LongestRemembered)
            _signatures[(capability.Issuer, capability.Params)] = signature;
        return signature;
    }
}
