namespace ProcessLib;

/// <summary>What <c>tester:tester:sys</c> is sent, and sends on to each test (TST-4).</summary>
[Wire]
internal abstract record TesterRequest
{
    public sealed record Run(IReadOnlyList<string> InputNodeNames, IReadOnlyList<string> TestNames, ulong TestTimeout) : TesterRequest;
}

/// <summary>What a test and the tester answer (TST-6).</summary>
[Wire]
internal abstract record TesterResponse
{
    public static byte[] Encode(TestFailure? failure) =>
        Json.Serialize<TesterResponse>(
            new Run(failure is null ? Result.Ok<Unit, TestFailure>(default) : Result.Err<Unit, TestFailure>(failure)));

    /// <summary>Gives the failure, or null for a pass.</summary>
    public static TestFailure? Decode(ReadOnlySpan<byte> body) =>
        ((Run)Json.Deserialize<TesterResponse>(body)).Outcome is { IsOk: false } failed ? failed.Error : null;

    [WireTuple]
    public sealed record Run(Result<Unit, TestFailure> Outcome) : TesterResponse;
}

[Wire]
internal sealed record TestFailure(string Test, string File, uint Line, uint Column)
{
    public override string ToString() => $"{Test} {File}:{Line}:{Column}";
}
