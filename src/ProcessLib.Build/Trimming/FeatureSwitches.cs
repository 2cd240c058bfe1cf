namespace ProcessLib.Build.Trimming;

/// <summary>The framework's optional parts. The trimmer removes those that are off, and the runtime is told the same.</summary>
internal static class FeatureSwitches
{
    public static IReadOnlyList<(string Name, string Value)> All { get; } =
    [
        ("System.ComponentModel.DefaultValueAttribute.IsSupported", "false"),
        ("System.ComponentModel.Design.IDesignerHost.IsSupported", "false"),
        ("System.ComponentModel.TypeConverter.EnableUnsafeBinaryFormatterInDesigntimeLicenseContextSerialization", "false"),
        ("System.ComponentModel.TypeDescriptor.IsComObjectDescriptorSupported", "false"),
        ("System.Data.DataSet.XmlSerializationIsSupported", "false"),
        ("System.Diagnostics.Debugger.IsSupported", "false"),
        ("System.Diagnostics.Metrics.Meter.IsSupported", "false"),
        ("System.Diagnostics.Tracing.EventSource.IsSupported", "false"),
        ("System.Globalization.Invariant", "true"),
        ("System.Linq.Enumerable.IsSizeOptimized", "true"),
        ("System.Net.Http.EnableActivityPropagation", "false"),
        ("System.Net.SocketsHttpHandler.Http3Support", "false"),
        ("System.Reflection.Metadata.MetadataUpdater.IsSupported", "false"),
        ("System.Resources.ResourceManager.AllowCustomResourceTypes", "false"),
        ("System.Runtime.InteropServices.BuiltInComInterop.IsSupported", "false"),
        ("System.Runtime.InteropServices.EnableConsumingManagedCodeFromNativeHosting", "false"),
        ("System.Runtime.Serialization.EnableUnsafeBinaryFormatterSerialization", "false"),
        ("System.StartupHookProvider.IsSupported", "false"),
        ("System.Text.Encoding.EnableUnsafeUTF7Encoding", "false"),
        ("System.Text.Json.JsonSerializer.IsReflectionEnabledByDefault", "false"),
        ("System.Threading.Thread.EnableAutoreleasePool", "false"),
        ("System.TimeZoneInfo.Invariant", "true"),

        // Exception messages stay as sentences. They are what a crash report is read for.
        ("System.Resources.UseSystemResourceKeys", "false"),
    ];
}
