using System.Buffers;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ProcessLib.ReferenceHost;

/// <summary>Reading a request and writing a response, as every route of the server does it.</summary>
internal static class HttpExchange
{
    extension(HttpContext http)
    {
        /// <summary>The path and query as the client wrote them. Kestrel's own path is decoded.</summary>
        public string RawTarget => http.Features.Get<IHttpRequestFeature>()!.RawTarget is ['/', ..] target
            ? target
            : http.Request.Path.ToUriComponent() + http.Request.QueryString.Value;

        /// <summary>A client of an embedder's Unix socket or test server has no address, and is on this machine.</summary>
        public IPAddress Peer => http.Connection.RemoteIpAddress switch
        {
            null => IPAddress.Loopback,
            { IsIPv4MappedToIPv6: true } mapped => mapped.MapToIPv4(),
            var plain => plain,
        };

        public string PeerWithPort => new IPEndPoint(http.Peer, http.Connection.RemotePort).ToString();

        /// <summary>The scheme that the browser used, which differs from ours behind a proxy that ends TLS.</summary>
        public string PublicScheme => http.Request.Headers["X-Forwarded-Proto"] == "https" ? "https" : "http";

        public Task ReplyAsync(int status, string type, ReadOnlyMemory<byte> content)
        {
            http.Response.StatusCode = status;
            http.Response.ContentType = type;
            return http.WriteContentAsync(content);
        }

        public Task RefuseAsync(int status, string reason)
        {
            http.Response.Headers.XContentTypeOptions = "nosniff";
            return http.ReplyAsync(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(reason + "\n"));
        }

        public Task NotFoundAsync() => http.RefuseAsync(StatusCodes.Status404NotFound, "Nothing is served at this path.");

        public Task RefuseDotsAsync() =>
            http.RefuseAsync(StatusCodes.Status400BadRequest, "A path may not have a backslash, or '.' or '..' as a segment.");

        public Task WriteContentAsync(ReadOnlyMemory<byte> content)
        {
            http.Response.ContentLength = content.Length;
            return http.WritePiecesAsync(content);
        }

        public async Task WritePiecesAsync(ReadOnlyMemory<byte> content)
        {
            // In pieces, so that a slow reader does not make Kestrel hold a copy of it all.
            const int Piece = 64 << 10;
            for (var at = 0; at < content.Length; at += Piece)
            {
                if ((
                        await http
                            .Response.BodyWriter.WriteAsync(content.Slice(at, Math.Min(Piece, content.Length - at)))
                            .ConfigureAwait(false)).IsCompleted)
                    return;
            }
        }

        /// <summary>
        /// Gives the body, or answers the request and gives null. Memory is taken as bytes arrive, not as the client announces them.
        /// An embedder's server keeps its own limit where that is lower.
        /// </summary>
        public async ValueTask<ReadOnlyMemory<byte>?> ReadBodyAsync(int limit, BodyBudget.Share? share = null, bool mayRaise = true)
        {
            if (http.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: false })
                return ReadOnlyMemory<byte>.Empty;
            if (http.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } server)
                server.MaxRequestBodySize = limit = mayRaise ? limit : (int)Math.Min(limit, server.MaxRequestBodySize ?? limit);
            var (reader, most, length) = (http.Request.BodyReader, http.Request.ContentLength ?? limit, 0);
            byte[] body = [];
            try
            {
                while (true)
                {
                    var read = await reader.ReadAsync().ConfigureAwait(false);
                    if (length + read.Buffer.Length > limit)
                    {
                        reader.AdvanceTo(read.Buffer.End);
                        throw new BadHttpRequestException("The body is too large.", StatusCodes.Status413PayloadTooLarge);
                    }

                    var total = length + (int)read.Buffer.Length;
                    if (total > body.Length)
                    {
                        var size = read.IsCompleted ? total : (int)Math.Max(total, Math.Min(most, 4L * total));
                        if (share?.TryAdd(size - body.Length) == false)
                        {
                            reader.AdvanceTo(read.Buffer.End);
                            await BodyBudget.RefuseAsync(http).ConfigureAwait(false);
                            return null;
                        }

                        Array.Resize(ref body, size);
                    }

                    read.Buffer.CopyTo(body.AsSpan(length));
                    reader.AdvanceTo(read.Buffer.End);
                    length = total;
                    if (read.IsCompleted)
                        return body.AsMemory(0, length);
                }
            }
            catch (BadHttpRequestException e)
            {
                var reason =
                    e.StatusCode == StatusCodes.Status413PayloadTooLarge ? $"The body is over the limit of {limit} bytes." : e.Message;
                await http.RefuseAsync(e.StatusCode, reason).ConfigureAwait(false);
                return null;
            }
        }
    }
}
