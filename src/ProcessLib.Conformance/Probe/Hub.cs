using System.Globalization;
using ProcessLib.Hosting;

namespace ProcessLib.Conformance;

/// <summary>The probe that keeps the others' reports until the suite polls for them, since the RPC endpoint can only ask.</summary>
internal static class Hub
{
    public const string Id = "hub:conformance:suite.test";

    private const int BatchLength = 256 << 10;

    public static void Run(IStandard host, Address our)
    {
        List<Msg> reports = [];
        var (forgotten, isPolled) = (0, false);
        while (true)
        {
            if (host.Receive() is not IncomingRequest request)
                continue;
            if (ProbeProgram.IsFromSuite(request, our))
            {
                // A poll says how many reports have arrived, so one that timed out loses nothing.
                var arrived = int.Parse(request.Text, CultureInfo.InvariantCulture);
                reports.RemoveRange(0, Math.Max(0, arrived - forgotten));
                (forgotten, isPolled) = (Math.Max(forgotten, arrived), true);
            }
            else
            {
                reports.Add(new Msg { Peer = request.Source.ToString(), Metadata = request.Text });
            }

            if (!isPolled || reports.Count == 0)
                continue;
            var count = 0;
            for (var length = 0; count < reports.Count && length < BatchLength; count++)
                length += reports[count].Metadata!.Length;
            host.SendResponse(new Response(new Msg { Parts = reports.GetRange(0, count).ToArray() }.Encode()));
            isPolled = false;
        }
    }
}
