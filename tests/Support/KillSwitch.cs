using ProcessLib.ReferenceHost;

namespace ProcessLib.TestSupport;

/// <summary>
/// Ends a process once, at a numbered point: just before or just after one of the calls by which it affects the world. From then on each of
/// its calls throws, so that it does no more than a killed process would.
/// </summary>
/// <param name="isVictim">Chooses the process.</param>
/// <param name="point">Counts from 0.</param>
public sealed class KillSwitch(Func<Address, bool> isVictim, int point)
{
    private int _left = point;
    private volatile bool _isArmed = true;

    /// <summary>Whether points are being counted.</summary>
    public bool IsArmed { get => _isArmed; set => _isArmed = value; }

    public bool HasFired => Volatile.Read(ref _left) < 0;

    /// <summary>Runs <paramref name="attempt"/> for each point in turn, until one passes them all. Gives how many there were.</summary>
    public static async Task<int> AtEachPointAsync(Func<Address, bool> isVictim, Func<KillSwitch, Task> attempt)
    {
        for (var point = 0; ; point++)
        {
            var kill = new KillSwitch(isVictim, point);
            try
            {
                await attempt(kill);
            }
            catch
            {
                NUnit.Framework.TestContext.Out.WriteLine($"The kill was at point {point}.");
                throw;
            }

            if (!kill.HasFired)
                return point;
        }
    }

    public NodeOptions AddTo(NodeOptions options) => options with
    {
        WrapHost = (host, process) =>
        {
            host = options.WrapHost?.Invoke(host, process) ?? host;
            return isVictim(host.Our()) ? new Wrapper(host, this) : host;
        },
    };

    private bool Fires() => IsArmed && Interlocked.Decrement(ref _left) == -1;

    private sealed class Wrapper(IProcessHost inner, KillSwitch kill) : ProcessHostWrapper(inner)
    {
        private bool _isDead;

        public override Message Receive()
        {
            ThrowIfDead();
            var message = base.Receive();
            Point();
            return message;
        }

        public override void SetState(ReadOnlyMemory<byte> bytes) => Between(() => base.SetState(bytes));

        public override void SendRequest(Request request) => Between(() => base.SendRequest(request));

        public override void SendResponse(Response response) => Between(() => base.SendResponse(response));

        public override Message SendAndAwaitResponse(Request request)
        {
            Message answer = null!;
            Between(() => answer = base.SendAndAwaitResponse(request));
            return answer;
        }

        private void Between(Action call)
        {
            Point();
            call();
            Point();
        }

        private void Point()
        {
            _isDead = _isDead || kill.Fires();
            ThrowIfDead();
        }

        private void ThrowIfDead()
        {
            if (_isDead)
                throw new OperationCanceledException("The test has killed this process.");
        }
    }
}
