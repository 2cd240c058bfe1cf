using Castle.DynamicProxy;

namespace Libraries;

public static class CastleCases
{
    public interface IPrices
    {
        decimal Of<T>(T product, out bool known);
    }

    public static string Interface_proxy()
    {
        var prices = new ProxyGenerator().CreateInterfaceProxyWithTarget<IPrices>(new Prices(), new Doubler());
        return Hot(() => (prices.Of("tea", out var known), known));
    }

    public static string Class_proxy_throws()
    {
        var prices = new ProxyGenerator().CreateClassProxy<Prices>(new Doubler());
        return Show(prices.Of(1, out _), Throws<ArgumentNullException>(() => prices.Of<string?>(null, out _)).ParamName);
    }

    public class Prices : IPrices
    {
        public virtual decimal Of<T>(T product, out bool known)
        {
            ArgumentNullException.ThrowIfNull(product);
            known = product is string;
            return 1.5m;
        }
    }

    private sealed class Doubler : IInterceptor
    {
        public void Intercept(IInvocation invocation)
        {
            invocation.Proceed();
            invocation.ReturnValue = (decimal)invocation.ReturnValue! * 2;
        }
    }
}
