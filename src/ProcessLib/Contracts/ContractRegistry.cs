using System.ComponentModel;

namespace ProcessLib.Generated;

/// <summary>Where generated code makes the two ends of a contract known. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ContractRegistry
{
    /// <summary>Gives <typeparamref name="T"/> its client, unless it has one.</summary>
    public static void AddClient<T>(Func<ContractChannel, T> create) => Ends<T>.Client ??= create;

    /// <summary>Gives <typeparamref name="T"/> its server, unless it has one.</summary>
    public static void AddServer<T>(Func<ContractHandler<T>[]> create) => Ends<T>.Server ??= new(create);

    internal static T Client<T>(ContractChannel channel) => (Ends<T>.Client ?? throw Missing(typeof(T)))(channel);

    internal static ContractHandler<T>[] Handlers<T>() => (Ends<T>.Server ?? throw Missing(typeof(T))).Value;

    private static InvalidOperationException Missing(Type type) => new(
        $"No code was generated for {type}. Mark the interface [Contract], and pass it as a type argument in source code " +
        "(not by reflection) in a project that references the ProcessLib package with its analyzers.");

    private static class Ends<T>
    {
        public static Func<ContractChannel, T>? Client;
        public static Lazy<ContractHandler<T>[]>? Server;
    }
}
