namespace ProcessLib.ReferenceHost;

/// <summary>The pages and styles that are compiled into the host.</summary>
internal static class WebPages
{
    /// <summary>Pages have the theme inline, as the login page must look right on a node with no homepage.</summary>
    public static string Read(string name) => Resource(name).Replace("/* theme.css */", Resource("theme.css"), StringComparison.Ordinal);

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(WebPages).Assembly.GetManifestResourceStream($"Pages/{name}")!);
        return reader.ReadToEnd();
    }
}
