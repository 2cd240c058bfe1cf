namespace ProcessLib.Build.Trimming;

/// <summary>The framework's optional parts. The trimmer removes those that are off, and the runtime is told the same.</summary>
internal sealed class FeatureSwitches
{
    private const string InvariantCultures = "System.Globalization.Invariant";
    private const string InvariantTimeZones = "System.TimeZoneInfo.Invariant";
    private const string StackTraces = "System.Diagnostics.StackTrace.IsSupported";

    // What has no meaning in a component, or is off on the desktop too.
    private static readonly string[] Off =
    [
        "System.ComponentModel.Design.IDesignerHost.IsSupported",
        "System.ComponentModel.TypeConverter.EnableUnsafeBinaryFormatterInDesigntimeLicenseContextSerialization",
        "System.ComponentModel.TypeDescriptor.IsComObjectDescriptorSupported",
        "System.Diagnostics.Debugger.IsSupported",
        "System.Net.Http.EnableActivityPropagation",
        "System.Net.SocketsHttpHandler.Http3Support",
        "System.Reflection.Metadata.MetadataUpdater.IsSupported",
        "System.Runtime.InteropServices.BuiltInComInterop.IsSupported",
        "System.Runtime.InteropServices.EnableConsumingManagedCodeFromNativeHosting",
        "System.Runtime.Serialization.EnableUnsafeBinaryFormatterSerialization",
        "System.StartupHookProvider.IsSupported",
        "System.Text.Encoding.EnableUnsafeUTF7Encoding",
        "System.Threading.Thread.EnableAutoreleasePool",

        // These take something away when they are on. The smaller LINQ calls a selector more often than the desktop's.
        InvariantCultures,
        InvariantTimeZones,
        "System.Linq.Enumerable.IsSizeOptimized",
        "System.Resources.UseSystemResourceKeys",
    ];

    private readonly SortedDictionary<string, string> _values = new(Off.ToDictionary(name => name, _ => "false"), StringComparer.Ordinal);

    public FeatureSwitches(BuildRequest request, Libraries libraries)
    {
        // Events cost every process a little, and only a listener in the same process can tell that they are missing.
        _values["System.Diagnostics.Tracing.EventSource.IsSupported"] = libraries.Mention("EventListener") ? "true" : "false";
        _values["System.Resources.ResourceManager.AllowCustomResourceTypes"] = libraries.TrimsAll ? "false" : "true";
        foreach (var (name, value) in request.Options)
            _values[name] = value;
    }

    /// <summary>Our defaults, and over them the project's own options.</summary>
    public IEnumerable<(string Name, string Value)> All => _values.Select(pair => (pair.Key, pair.Value));

    /// <summary>Those of them that are on or off.</summary>
    public IEnumerable<(string Name, string Value)> ForTrimmer => All.Where(option => bool.TryParse(option.Value, out _));

    public bool HasCultures => Get(InvariantCultures) != true;

    public bool HasTimeZones => Get(InvariantTimeZones) != true;

    public bool HasLineNumbers => Get(StackTraces) != false;

    private bool? Get(string name) => bool.TryParse(_values.GetValueOrDefault(name), out var value) ? value : null;
}
