using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What the failures of one send leave open. A caller that is told of a refusal pays again, so it is told of none while any provider
/// may have the transaction (ETH-10).
/// </summary>
internal sealed class TransactionFate
{
    private EthError? _doubt;

    /// <summary>Whether a provider that may have been given the transaction gave no answer.</summary>
    public bool IsUnanswered { get; private set; }

    /// <summary>Notes the failure of a provider that may have been given it.</summary>
    public void Note(EthError failure)
    {
        if (IsSilence(failure))
            IsUnanswered = true;
        else if (!failure.RulesOutTransaction() && !failure.IsRateLimit())
            _doubt ??= failure;
    }

    /// <summary>Gives the error for the caller, who would otherwise get <paramref name="worst"/>.</summary>
    public EthError Report(EthError worst) => !IsUnanswered ? _doubt ?? worst : IsSilence(worst) ? worst : new EthError.RpcTimeout();

    private static bool IsSilence(EthError error) =>
        error is EthError.RpcTimeout or EthError.RpcMalformedResponse or EthError.NoRpcForChain;
}
