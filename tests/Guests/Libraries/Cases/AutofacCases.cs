using Autofac;

namespace Libraries;

public static class AutofacCases
{
    public interface IGreeter
    {
        string Greet();
    }

    public static string Scanning_and_decorators()
    {
        var builder = new ContainerBuilder();
        builder.RegisterAssemblyTypes(typeof(Plain).Assembly).Where(type => type.Name == nameof(Plain)).AsImplementedInterfaces();
        builder.RegisterDecorator<Loud, IGreeter>();
        using var container = builder.Build();
        return Hot(() => container.Resolve<Lazy<IEnumerable<IGreeter>>>().Value.Select(greeter => greeter.Greet()));
    }

    public static string Generated_factories()
    {
        var builder = new ContainerBuilder();
        builder.RegisterType<Loud>();
        using var container = builder.Build();
        return container.Resolve<Func<IGreeter, Loud>>()(new Plain()).Greet();
    }

    public sealed class Plain : IGreeter
    {
        public string Greet() => "hello";
    }

    public sealed class Loud(IGreeter inner) : IGreeter
    {
        public string Greet() => inner.Greet() + "!";
    }
}
