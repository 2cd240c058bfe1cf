using Api.Chat;
using Microsoft.AspNetCore.Builder;
using ProcessLib;
using ProcessLib.Conformance;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace Docs.ApiFilesPage
{
    internal class Context : Docs.Context
    {
        protected static Func<string, string, ChatResponse> Deliver => default!;
    }
}

namespace Docs.ConformancePage
{
    internal class Context : Docs.Context
    {
        private protected static Msg Asking => default!;
    }

    public abstract class MyHost
    {
        public abstract Uri Url { get; }

        public static Task<MyHost> StartAsync() => default!;

        public abstract Task StopAsync();
    }
}

namespace Docs.DatabasesPage
{
    internal class Context : Docs.Context
    {
        protected static SqliteDatabase db => default!;

        protected static string title => default!;

        protected static string name => default!;

        protected static long[] ids => default!;
    }

    [Wire]
    internal sealed record User(string Name);
}

namespace Docs.FilesPage
{
    internal class Context : Docs.Context
    {
        protected static VfsDrive drive => default!;

        protected static Dictionary<string, string> settings => default!;

        protected static byte[] bytes => default!;

        protected static Address friend => default!;

        protected static IncomingRequest request => default!;
    }
}

namespace Docs.HostingPage
{
    internal class Context : Docs.Context
    {
        protected static WebApplicationBuilder builder => default!;
    }
}

namespace Docs.HttpPage
{
    internal class Context : Docs.Context
    {
        protected static VfsDrive drive => default!;

        protected static Func<int, int, string> Find => default!;
    }
}

namespace Docs.JsonPage
{
    internal class Context : Docs.Context
    {
        protected static Action<byte[]> Store => default!;
    }
}

namespace Docs.LoggingPage
{
    internal class Context : Docs.Context
    {
        protected static Address collector => default!;

        protected static int id => default;
    }
}
