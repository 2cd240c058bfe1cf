using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Whose program made a connection on loopback. A proxy that marks no request still has an account of its own.</summary>
internal static class PeerAccount
{
    private const uint FirstPerson = 1000;
    private const uint Nobody = 65534;

    private static readonly string[] Tables = ["/proc/net/tcp", "/proc/net/tcp6"];

    /// <summary>Whether it is a service's account, such as <c>www-data</c>, and not the node's. Only Linux tells.</summary>
    public static bool IsAnotherService(ConnectionInfo connection)
    {
        var (ourPort, peerPort) = ($":{connection.LocalPort:X4}", $":{connection.RemotePort:X4}");
        HashSet<uint> ours = [], peers = [];
        try
        {
            foreach (var line in Tables.Where(File.Exists).SelectMany(File.ReadLines))
            {
                if (line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is not [_, var local, var remote, _, _, _, _, var owner, ..]
                    || !uint.TryParse(owner, CultureInfo.InvariantCulture, out var account))
                    continue;
                if (local.EndsWith(ourPort, StringComparison.Ordinal) && remote.EndsWith(peerPort, StringComparison.Ordinal))
                    ours.Add(account);
                else if (local.EndsWith(peerPort, StringComparison.Ordinal) && remote.EndsWith(ourPort, StringComparison.Ordinal))
                    peers.Add(account);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }

        return peers.Except(ours).Any(account => account is (> 0 and < FirstPerson) or Nobody);
    }
}
