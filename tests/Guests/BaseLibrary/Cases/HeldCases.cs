using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BaseLibrary;

/// <summary>An object that only a struct, a <c>ref</c> or a pointer holds, while the collector moves things.</summary>
public static class HeldCases
{
    [Gives("aaa bbb ccc")]
    public static string By_structs_that_were_advanced_in_turn()
    {
        var (a, b, c) = (Cursor.Over('a'), Cursor.Over('b'), Cursor.Over('c'));
        a.Take();
        b.Take();
        c.Take();
        Collect();
        return a.Current + " " + b.Current + " " + c.Current;
    }

    [Gives("-aaa-bbb-ccc")]
    public static string By_the_copy_from_the_last_round()
    {
        var (all, cursor) = ("", Cursor.Over('a'));
        cursor.Take();
        for (var letter = 'b'; letter <= 'd'; letter++)
        {
            var last = cursor;
            cursor.Slot[0] = new string(letter, 3);
            cursor.Take();
            Collect();
            all += "-" + last.Current;
        }

        return all;
    }

    [Gives("aaa")]
    public static string By_a_struct_from_the_first_round()
    {
        var (kept, other) = (Cursor.Over('a'), Cursor.Over('b'));
        for (var round = 0; round < Rounds(); round++)
        {
            ref var cursor = ref round == 0 ? ref kept : ref other;
            cursor.Take();
        }

        Collect();
        return kept.Current;
    }

    [Gives("aaa bbb")]
    public static string By_spans_that_were_sliced()
    {
        var first = Fresh('a').AsSpan().Slice(1);
        var second = Fresh('b').AsSpan().Slice(1);
        Collect();
        return first.ToString() + " " + second.ToString();
    }

    [Gives("aaa")]
    public static string By_the_best_span_so_far()
    {
        ReadOnlySpan<char> best = default;
        for (var round = 0; round < Rounds(); round++)
        {
            var span = Fresh((char)('a' + round)).AsSpan(1);
            if (best.IsEmpty)
                best = span;
            Collect();
        }

        return best.ToString();
    }

    [Gives("aaa")]
    public static string By_a_variable_from_the_first_round()
    {
        string? best = null;
        for (var round = 0; round < Rounds(); round++)
        {
            var pair = new KeyValuePair<string, int>(Fresh((char)('a' + round)), round);
            best ??= pair.Key;
            Collect();
        }

        return best![1..];
    }

    [Gives("aaa")]
    public static string By_a_field_that_was_set_in_the_first_round()
    {
        (string Text, int Round) best = default;
        for (var round = 0; round < Rounds(); round++)
        {
            var text = Fresh((char)('a' + round));
            if (round == 0)
                best.Text = text;
            Collect();
        }

        return best.Text![1..];
    }

    [Gives("aaa")]
    public static string By_a_ref_struct_from_the_first_round()
    {
        Token best = default;
        for (var round = 0; round < Rounds(); round++)
        {
            var token = new Token { Round = round, Text = Fresh((char)('a' + round)).AsSpan(1) };
            if (best.Text.IsEmpty)
                best = token;
            Collect();
        }

        return new string(best.Text[best.Round], 3);
    }

    [Gives("aaa")]
    public static string By_a_reference_from_the_first_round()
    {
        ref readonly var best = ref Unsafe.NullRef<char>();
        for (var round = 0; round < Rounds(); round++)
        {
            ref readonly var letter = ref Fresh((char)('a' + round)).AsSpan()[1];
            if (round == 0)
                best = ref letter;
            Collect();
        }

        return new string(best, 3);
    }

    [Gives("a")]
    public static string By_a_reference_from_a_span_that_is_gone()
    {
        ref readonly var letter = ref Fresh('a').AsSpan()[1];
        Collect();
        return letter.ToString();
    }

    [Gives("ab")]
    public static string By_a_reference_from_a_field_that_was_replaced()
    {
        Token token = default;
        token.Fill('a');
        return token.Replace();
    }

    [Gives("aaaa")]
    public static string By_a_parameter_that_was_replaced() => First([]);

    [Gives("aaaa")]
    public static unsafe string By_a_fixed_pointer_that_was_put_away()
    {
        var (holder, pointers) = (new StrongBox<string>(Fresh('a')), new nint[Rounds()]);
        fixed (char* text = holder.Value)
        {
            pointers[1] = (nint)text;
            Collect();
            return new string((char*)pointers[1], 0, 4);
        }
    }

    [Gives("aaaa")]
    public static string By_an_argument_whose_type_was_lost() => Later(Unsafe.As<string>(new StrongBox<object>(Fresh('a')).Value)!);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Later(string text)
    {
        Collect();
        return new string(text[0], text.Length);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string First(ReadOnlySpan<char> text)
    {
        for (var round = 0; round < Rounds(); round++)
        {
            var next = Fresh((char)('a' + round));
            if (text.IsEmpty)
                text = next;
            Collect();
        }

        return new string(text[0], text.Length);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Rounds() => 3;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Fresh(char letter) => new(letter, 4);

    // Then fills the nursery, so that a stale reference finds something else.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Collect()
    {
        GC.Collect();
        for (var i = 0; i < 5_000; i++)
            _ = new string('z', 500);
    }

    private ref struct Token
    {
        public int Round;
        public ReadOnlySpan<char> Text;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Fill(char letter) => Text = Fresh(letter);

        [MethodImpl(MethodImplOptions.NoInlining)]
        public string Replace()
        {
            ref readonly var old = ref Text[1];
            Fill('b');
            Collect();
            return $"{old}{Text[1]}";
        }
    }

    private struct Cursor
    {
        public string?[] Slot;
        public string Current;
        private int _taken;

        public static Cursor Over(char letter) => new() { Slot = Filled(letter) };

        // It is too long for Mono to inline, and short enough for LLVM.
        public void Take()
        {
            if (_taken++ < 100 && Slot[0] is { } next)
                Current = next;
            MemoryMarshal.GetArrayDataReference(Slot) = null;
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static string?[] Filled(char letter) => [new string(letter, 3)];
    }
}
