using System.CommandLine;

namespace ProcessLib.Kit;

/// <summary>The options that say where a running node is.</summary>
internal sealed class NodeAddressFlags
{
    public const int DefaultPort = 8080;

    private readonly Option<int?> _port;
    private readonly Option<Uri> _url;

    /// <param name="command">Gets the options.</param>
    /// <param name="urlAlias">Null where <c>-u</c> is the publisher.</param>
    public NodeAddressFlags(Command command, string? urlAlias = "-u")
    {
        _port = command
            .Option<int?>("--port", "-p", $"The port of a node on this machine [default: {DefaultPort}]", "PORT")
            .Within(1, ushort.MaxValue);
        _url = UrlOption(command, urlAlias, "The node's address, in place of --port");
        command.Validators.Add(result =>
        {
            if (result.GetResult(_port) is not null && result.GetResult(_url) is not null)
                result.AddError("Give --port or --url, not both.");
        });
    }

    public static Option<Uri> UrlOption(Command command, string? alias, string description, string name = "--url") =>
        command.Option<Uri>(name, alias, description, "URL").ParsedBy(
            text => Uri.TryCreate(text.Contains("://") ? text : "http://" + text, UriKind.Absolute, out var url)
                && url.Scheme is "http" or "https" && !text.All(char.IsAsciiDigit) ? url : null,
            "an address such as http://localhost:8080");

    public Uri Read(ParseResult line) => line.GetValue(_url) ?? new Uri($"http://localhost:{line.GetValue(_port) ?? DefaultPort}");
}
