using MediatR;
using Microsoft.Extensions.DependencyInjection;

namespace Libraries;

public static class MediatRCases
{
    public static async Task<string> Request_through_a_behaviour() => await Mediator().Send(new Ping("hello"));

    public static async Task<string> Notification()
    {
        var shipped = new Shipped([]);
        await Mediator().Publish((object)shipped);
        return shipped.Log.Single();
    }

    private static IMediator Mediator() => new ServiceCollection()
        .AddMediatR(setup => setup.RegisterServicesFromAssemblyContaining<Ping>().AddOpenBehavior(typeof(Twice<,>)))
        .BuildServiceProvider()
        .GetRequiredService<IMediator>();

    private sealed record Ping(string Text) : IRequest<string>
    {
        public int Calls { get; set; }
    }

    private sealed record Shipped(List<string> Log) : INotification;

    private sealed class Handler : IRequestHandler<Ping, string>, INotificationHandler<Shipped>
    {
        public Task<string> Handle(Ping request, CancellationToken cancellationToken) => Task.FromResult(request.Text + ++request.Calls);

        public Task Handle(Shipped notification, CancellationToken cancellationToken) =>
            Task.Run(() => notification.Log.Add("heard"), cancellationToken);
    }

    private sealed class Twice<TRequest, TResponse> : IPipelineBehavior<TRequest, TResponse>
        where TRequest : notnull
    {
        public async Task<TResponse> Handle(TRequest request, RequestHandlerDelegate<TResponse> next, CancellationToken cancellationToken)
        {
            await next(cancellationToken);
            return await next(cancellationToken);
        }
    }
}
