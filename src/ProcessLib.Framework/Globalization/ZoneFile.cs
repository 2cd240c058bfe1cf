using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace ProcessLib.Framework.Globalization;

/// <summary>
/// A zone's rules, in the format of RFC 9636. The runtime's copies stop listing transitions once a yearly rule, in the footer, tells
/// the rest. .NET takes the standard offset from the list alone, and so would put Lisbon where it was in 1995.
/// </summary>
internal static class ZoneFile
{
    private const int HeaderLength = 44;
    private const int TypeLength = 6;

    // As far as the files of a Linux system go.
    private const int LastYear = 2037;

    public static byte[] WithFutureTransitions(ReadOnlySpan<byte> file)
    {
        // A first block, with 32-bit times, is there for old readers.
        var start = HeaderLength + (Count(file, 3) * 5) + (Count(file, 4) * TypeLength) + Count(file, 5) + (Count(file, 2) * 8) + Count(file, 1) + Count(file, 0);
        var block = file[start..];
        var (count, typeCount) = (Count(block, 3), Count(block, 4));
        var footer = Encoding.ASCII.GetString(block[(block[..^1].LastIndexOf((byte)'\n') + 1)..^1]).Split(',');
        if (count == 0 || footer is not [var offsets, var begins, var ends] || begins[0] != 'M' || ends[0] != 'M')
            return file.ToArray();

        var (standard, daylight) = Offsets(offsets);
        var times = block.Slice(HeaderLength, count * 8);
        var types = block.Slice(HeaderLength + (count * 9), typeCount * TypeLength);
        var last = BinaryPrimitives.ReadInt64BigEndian(times[^8..]);
        List<byte> newTimes = [], newIndexes = [], newTypes = [];
        var (standardType, daylightType) = (TypeOf(types, newTypes, standard, 0), TypeOf(types, newTypes, daylight, 1));
        for (var year = DateTimeOffset.FromUnixTimeSeconds(last).Year; year <= LastYear; year++)
        {
            var (begin, end) = ((Time: When(year, begins) - standard, daylightType), (Time: When(year, ends) - daylight, standardType));
            foreach (var (time, type) in ((long, byte)[])(begin.Time < end.Time ? [begin, end] : [end, begin]))
            {
                if (time <= last)
                    continue;
                newTimes.AddRange(BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(time)));
                newIndexes.Add(type);
            }
        }

        byte[] result =
        [
            .. file[..(start + HeaderLength)], .. times, .. newTimes, .. block.Slice(HeaderLength + times.Length, count), .. newIndexes,
            .. types, .. newTypes, .. block[(HeaderLength + (count * 9) + types.Length)..],
        ];
        BinaryPrimitives.WriteInt32BigEndian(result.AsSpan(start + 32), count + newIndexes.Count);
        BinaryPrimitives.WriteInt32BigEndian(result.AsSpan(start + 36), typeCount + (newTypes.Count / TypeLength));
        return result;
    }

    // A header ends with six counts: of two kinds of flag, leap seconds, transitions, types, and the letters of names.
    private static int Count(ReadOnlySpan<byte> header, int index) => BinaryPrimitives.ReadInt32BigEndian(header[(20 + (index * 4))..]);

    /// <summary>Finds or adds a type: an offset, whether it is daylight time, and the place of its name.</summary>
    private static byte TypeOf(ReadOnlySpan<byte> types, List<byte> added, int offset, byte isDaylight)
    {
        byte[] wanted = [.. BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(offset)), isDaylight, 0];
        for (var at = types.Length - TypeLength; at >= 0; at -= TypeLength)
        {
            if (types[at..].StartsWith(wanted.AsSpan(..^1)))
                return (byte)(at / TypeLength);
        }

        added.AddRange(wanted);
        return (byte)(((types.Length + added.Count) / TypeLength) - 1);
    }

    /// <summary>Reads <c>WET0WEST</c> or <c>&lt;+1030&gt;-10:30&lt;+11&gt;-11</c>, in which an offset counts westwards.</summary>
    private static (int Standard, int Daylight) Offsets(string text)
    {
        var (numbers, isQuoted) = (new StringBuilder(), false);
        foreach (var letter in text)
        {
            isQuoted = letter == '<' || (isQuoted && letter != '>');
            numbers.Append(isQuoted || letter == '>' || char.IsAsciiLetter(letter) ? ' ' : letter);
        }

        var parts = numbers.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return (-Seconds(parts[0]), parts.Length > 1 ? -Seconds(parts[1]) : 3600 - Seconds(parts[0]));
    }

    /// <summary>Reads <c>M3.5.0/1</c>: in March, the last Sunday, at one o'clock. It gives that local time as seconds from 1970.</summary>
    private static long When(int year, string rule)
    {
        var parts = rule[1..].Split('.', '/');
        var first = new DateTimeOffset(year, Number(parts[0]), 1, 0, 0, 0, TimeSpan.Zero);
        var days = ((Number(parts[2]) - (int)first.DayOfWeek + 7) % 7) + ((Number(parts[1]) - 1) * 7);
        return first.AddDays(days < DateTime.DaysInMonth(year, first.Month) ? days : days - 7).ToUnixTimeSeconds()
            + Seconds(parts.Length > 3 ? parts[3] : "2");
    }

    private static int Seconds(string time)
    {
        var parts = (time.TrimStart('-') + ":0:0").Split(':');
        return ((Number(parts[0]) * 3600) + (Number(parts[1]) * 60) + Number(parts[2])) * (time[0] == '-' ? -1 : 1);
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
