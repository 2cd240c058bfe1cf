using System.Globalization;
using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>Converts between amounts as people write them and as a chain counts them, exactly.</summary>
public static class EthUnits
{
    /// <summary>Gives wei.</summary>
    /// <exception cref="FormatException">The amount is negative, or has a fraction of a wei.</exception>
    public static BigInteger Ether(decimal amount) => Parse(amount.ToString(CultureInfo.InvariantCulture));

    /// <inheritdoc cref="Ether"/>
    public static BigInteger Gwei(decimal amount) => Parse(amount.ToString(CultureInfo.InvariantCulture), 9);

    /// <summary>Reads an amount such as <c>1.5</c> into the smallest unit.</summary>
    /// <param name="text">Digits, with an optional point.</param>
    /// <param name="decimals">The token's decimals. Ether has 18.</param>
    /// <exception cref="FormatException">The text has another character, or is finer than the smallest unit.</exception>
    public static BigInteger Parse(string text, byte decimals = 18)
    {
        ArgumentNullException.ThrowIfNull(text);
        var point = text.IndexOf('.');
        var (whole, fraction) = point < 0 ? (text, "") : (text[..point], text[(point + 1)..]);
        if (whole + fraction is var digits && (digits.Length == 0 || digits.AsSpan().ContainsAnyExceptInRange('0', '9')))
            throw Hex.Refused(text, "an amount", "write only digits and a point, as in 1.5");
        fraction = fraction.TrimEnd('0');
        return fraction.Length <= decimals
            ? BigInteger.Parse("0" + whole + fraction.PadRight(decimals, '0'), NumberStyles.None, CultureInfo.InvariantCulture)
            : throw Hex.Refused(text, "an amount", $"it has more than {decimals} decimals");
    }

    /// <summary>Writes an amount of the smallest unit as, say, <c>1.5</c>.</summary>
    /// <param name="amount">The amount.</param>
    /// <param name="decimals">The token's decimals. Ether has 18.</param>
    public static string Format(BigInteger amount, byte decimals = 18)
    {
        var digits = BigInteger.Abs(amount).ToString(CultureInfo.InvariantCulture).PadLeft(decimals + 1, '0');
        return (amount.Sign < 0 ? "-" : "") + digits.Insert(digits.Length - decimals, ".").TrimEnd('0').TrimEnd('.');
    }
}
