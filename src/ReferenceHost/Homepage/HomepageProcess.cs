using System.Text;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>What the user has arranged, which outlasts the entries themselves.</summary>
[Wire]
[WireDefault]
internal sealed class HomepageSettings
{
    public HashSet<string> Favorites { get; init; } = [];

    public Dictionary<string, uint> Order { get; init; } = [];

    public string? Stylesheet { get; set; }
}

/// <summary><c>homepage:homepage:sys</c> (HOM-1 to HOM-5). The page itself is static, and builds its tiles from <c>/apps</c>.</summary>
internal sealed class HomepageProcess
{
    private const int MaxEntries = 1000;
    private const int MaxEntryLength = 2 << 20;

    private readonly ProcessApp _app = ProcessApp.Create();
    private readonly Dictionary<string, HomepageApp> _entries = [];
    private readonly AppState<HomepageSettings> _settings;

    private HomepageProcess() => _settings = _app.State<HomepageSettings>();

    public static BuiltInPackage BuiltIn { get; } = new("homepage:sys")
    {
        IsWanted = options => options.Has(SystemProcesses.HttpServer),
        Processes =
        [
            new("homepage", _ => _ => new HomepageProcess().Run())
            {
                Requests = [SystemProcesses.HttpServer],
                Grants = [SystemProcesses.HttpServer, SystemProcesses.Timer],
            },
        ],
    };

    private static HttpReply Page(string text, string name) => HttpReply.Bytes(Encoding.UTF8.GetBytes(text), MediaTypes.Of(name));

    private void Run()
    {
        _app.HandleRaw(request => Json.TryDeserialize<HomepageRequest>(request.Body.Span, out var body) ? Handle(body, request) : null);
        _app.MapGet(
            "/",
            () =>
                Page(WebPages.Read("homepage.html"), ".html").WithHeader("X-Frame-Options", "DENY").WithHeader("Cache-Control", "no-cache")
        );
        _app.MapGet("/hyperware.css", () => Page(_settings.Value.Stylesheet ?? WebPages.Read("theme.css"), ".css")).AllowAnonymous();
        _app.MapGet("/apps", Apps);
        _app.MapPost("/favorite", ((string Id, bool IsFavorite) change) =>
        {
            _ = change.IsFavorite ? _settings.Value.Favorites.Add(Known(change.Id)) : _settings.Value.Favorites.Remove(change.Id);
            return HttpReply.Empty(200);
        });
        _app.MapPost("/order", (List<(string Id, uint Place)> places) =>
        {
            foreach (var (id, place) in places)
                _settings.Value.Order[Known(id)] = place;
            return HttpReply.Empty(200);
        });
        _app.Run();
    }

    private Response? Handle(HomepageRequest body, IncomingRequest request)
    {
        switch (body)
        {
            case HomepageRequest.Add add:
                Add(request.Source.Process, add);
                break;
            case HomepageRequest.Remove:
                _entries.Remove(request.Source.Process.ToString());
                break;
            case HomepageRequest.RemoveOther other when Carries(request, nameof(HomepageRequest.RemoveOther)):
                _entries.Remove(other.Id);
                break;
            case HomepageRequest.SetStylesheet sheet when Carries(request, nameof(HomepageRequest.SetStylesheet)):
                _settings.Value.Stylesheet = sheet.Css;
                break;
            case HomepageRequest.GetApps:
                return new Response(Json.Serialize<HomepageResponse>(new HomepageResponse.GetApps(Apps())));
            case HomepageRequest.GetPushSubscription:
                return new Response(Json.Serialize<HomepageResponse>(new HomepageResponse.PushSubscription(null)));
        }

        return null;
    }

    private void Add(ProcessId sender, HomepageRequest.Add add)
    {
        var id = sender.ToString();
        var length = add.Label.Length + (add.Icon?.Length ?? 0) + (add.Path?.Length ?? 0) + (add.Widget?.Length ?? 0);
        if (length > MaxEntryLength || (_entries.Count >= MaxEntries && !_entries.ContainsKey(id)))
        {
            _app.Process.Print(
                $"left out {id}: the homepage takes {MaxEntries} entries, each of at most {MaxEntryLength} characters with its icon and widget."
            );
            return;
        }

        var path = add.Path is null ? null : $"/{id}/{add.Path.TrimStart('/')}";
        _entries[id] = new HomepageApp(
            id,
            sender.Name,
            sender.Package.Name,
            sender.Package.Publisher,
            path,
            add.Label,
            add.Icon,
            add.Widget,
            0,
            false);
    }

    /// <summary>Those that the user has placed come first, and the rest by name, since apps start in no set order.</summary>
    private List<HomepageApp> Apps() =>
    [
        .. _entries.Values
            .OrderBy(entry => _settings.Value.Order.GetValueOrDefault(entry.Id, uint.MaxValue))
            .ThenBy(entry => entry.Label, StringComparer.OrdinalIgnoreCase)
            .Select((entry, place) => entry with { Order = (uint)place, Favorite = _settings.Value.Favorites.Contains(entry.Id) }),
    ];

    private string Known(string id) => _entries.ContainsKey(id) ? id : throw new HttpStatusException(404, "The homepage has no such app.");

    private bool Carries(IncomingRequest request, string right) =>
        request.Capabilities.Contains(new Capability(_app.Process.Address, $"\"{right}\""));
}
