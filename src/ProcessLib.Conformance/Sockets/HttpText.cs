using System.Globalization;

namespace ProcessLib.Conformance;

/// <summary>An HTTP request or response, as it came over <see cref="Link"/>.</summary>
internal sealed record HttpText(Trial Trial, Link Link, string FirstLine, ILookup<string, string> Headers, Bytes Body)
{
    public int Status => int.Parse(FirstLine.Split(' ')[1], CultureInfo.InvariantCulture);

    public string? Header(string name) => Headers[name].FirstOrDefault();

    /// <summary>Checks the body, unless it is null, and headers written as <c>name: value</c>.</summary>
    public HttpText Has(Bytes? body, params string[] headers)
    {
        if (body is not null)
            Trial.Vars.Expect("The HTTP body", Body, body);
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
            Trial.Vars.Expect($"The header {header[0]}", Header(header[0]) is { } value ? new Bytes(value) : null, header[1]);
        return this;
    }
}

internal static class HttpChecks
{
    public static async Task<HttpText> Is(this Task<HttpText> pending, int status, Bytes? body = null, params string[] headers)
    {
        var response = await pending;
        Require(response.Status == status, $"The status should be {status}, but was {response.Status}: {Variables.Show(response.Body)}");
        return response.Has(body, headers);
    }

    /// <summary>For a refusal whose status the rule leaves open.</summary>
    public static async Task IsRefused(this Task<HttpText> pending)
    {
        var status = (await pending).Status;
        Require(status is >= 400 and < 500, $"The status should be from 400 to 499, but was {status}.");
    }
}
