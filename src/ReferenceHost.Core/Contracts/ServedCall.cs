using System.Runtime.CompilerServices;
using System.Text.Json;
using ProcessLib.Generated;

namespace ProcessLib.ReferenceHost;

/// <summary>Answers one request to a service as a call of a contract, by an app's rules.</summary>
internal static class ServedCall
{
    public static async ValueTask RunAsync<T>(ServiceContext service, ServiceRequest request, T implementation, CancellationToken token)
    {
        try
        {
            if (Find<T>(request, request.Source.Node == service.Address.Node, out var arguments, out var problem) is not { } handler)
            {
                service.Envelopes.Decline(request.Envelope, new(SendErrorReason.NotHandled, problem));
                return;
            }

            var result = handler.Run is { } run
                ? run(implementation, arguments!, token)
                : await handler.RunAsync!(implementation, arguments!, token).ConfigureAwait(false);
            if (request.ExpectsResponse)
                request.Respond(new Response(result));
        }
        catch (RequestRefusedException e)
        {
            service.Envelopes.Decline(request.Envelope, new(SendErrorReason.Refused, e.Message) { Refusal = e.Message });
        }
        catch (Exception e) when (e is not OperationCanceledException || !token.IsCancellationRequested)
        {
            service.ReportFault($"it handled a request from {request.Source}", e);
            service.Envelopes.Decline(request.Envelope, new(SendErrorReason.Failed, $"its handler threw {e.GetType().Name}: {e.Message}"));
        }
    }

    private static ContractHandler<T>? Find<T>(ServiceRequest request, bool isLocal, out ITuple? arguments, out string? problem)
    {
        (arguments, problem) = (null, $"it is no call of {typeof(T).Name}.");
        try
        {
            foreach (var handler in ContractRegistry.Handlers<T>())
            {
                var method = handler.Method;
                if (new WireReader(request.Body.Span).TryStartCase(method.Tags, out _) < 0)
                    continue;
                if (method.IsHttpOnly || (!isLocal && method.IsMarked && !method.IsRemote))
                {
                    problem = $"{method.Title} is not open to this caller.";
                    return null;
                }

                arguments = Json.Deserialize(request.Body.Span, handler);
                return handler;
            }
        }
        catch (JsonException e)
        {
            problem += " " + e.Message;
        }

        return null;
    }
}
