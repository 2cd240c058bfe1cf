namespace ProcessLib;

public sealed partial class ProcessApp
{
    /// <summary>Answers the calls of a contract with the methods of <paramref name="implementation"/>.</summary>
    /// <typeparam name="T">An interface marked <see cref="ContractAttribute"/>, or one from an API file.</typeparam>
    [RequiresService("timer:distro:sys")]
    public ServedContract<T> Serve<[Contract] T>(T implementation)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(implementation);
        return new(this, _ => implementation);
    }

    /// <summary>Answers each call of a contract with an implementation made for it, which can so know its caller.</summary>
    /// <typeparam name="T">An interface marked <see cref="ContractAttribute"/>, or one from an API file.</typeparam>
    [RequiresService("timer:distro:sys")]
    public ServedContract<T> Serve<[Contract] T>(Func<HandlerContext, T> implementation)
        where T : class => new(this, implementation ?? throw new ArgumentNullException(nameof(implementation)));
}
