using System.Diagnostics;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Text.RegularExpressions;

namespace BaseLibrary;

public static class StackCases
{
    [Gives("StackCases.cs:line 16")]
    public static string Line_of_an_exception() => Places(Throws<FormatException>(Fail)).First();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Fail() => throw new FormatException("failed");

    public static string Lines_once_optimized() => Hot(() => Places(Throws<FormatException>(Fail)).First());

    public static async Task<string> Lines_across_await() => Show(Places(await ThrowsAsync<FormatException>(FailLaterAsync)));

    public static string Lines_after_a_rethrow() =>
        Show(Places(Throws<FormatException>(() => ExceptionDispatchInfo.Throw(Throws<FormatException>(Fail)))));

    public static string Lines_in_generic_code() => Show(Places(Throws<FormatException>(() => Call<int, string>(Fail))));

    public static string Lines_of_statements() =>
        Show(Enumerable.Range(0, 3).Select(step => Places(Throws<Exception>(() => Steps(step))).ToList()));

    [Gives("[Fail, Through, Through, Through]")]
    public static string Frames_through_finally_and_throw() => Show(Frames(Throws<FormatException>(() => Through(2))));

    [Gives("[Fail, Call, Call]")]
    public static string Frames_around_generated_code()
    {
        var inner =
            Expression.Invoke(Expression.Constant(new Func<Action, (int, long)>(Call<int, long>)), Expression.Constant(new Action(Fail)));
        return Show(Frames(Throws<FormatException>(() => Call<string, string>(Expression.Lambda<Action>(inner).Compile()))));
    }

    [Gives("[Again]")]
    public static string Throwing_again_starts_anew() => Show(Frames(Throws<FormatException>(() => Again(Throws<FormatException>(Fail)))));

    [Gives("True")]
    public static string Frames_of_the_framework() =>
        Show(Throws<FormatException>(() => Guid.Parse("!")).StackTrace!.Contains("at System.Guid."));

    public static string Current_frame()
    {
        var frame = new StackTrace(fNeedFileInfo: true).GetFrame(0)!;
        return Show(frame.GetMethod()!.Name, Path.GetFileName(frame.GetFileName()), frame.GetFileLineNumber(), frame.GetFileColumnNumber());
    }

    [Gives("[Call]")]
    public static string Current_frames_after_a_catch()
    {
        var seen = "";
        Throws<FormatException>(() => Through(3));
        Call<int, int>(() => seen = Show(Own(new StackTrace()).Where(name => name is nameof(Call) or nameof(Through))));
        return seen;
    }

    [Gives("True")]
    public static string Calling_assembly() => Show(Caller() == typeof(StackCases).Assembly);

    public static string Target_site_and_source() => Show(Throws<FormatException>(Fail).TargetSite, Throws<FormatException>(Fail).Source);

    private static async Task FailLaterAsync()
    {
        await Task.Yield();
        Fail();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (T1?, T2?) Call<T1, T2>(Action action)
    {
        action();
        return default;
    }

    // The desktop's own lines are not exact in code that its JIT has optimized.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static int Steps(int failing)
    {
        var sum = int.Parse(failing == 0 ? "x" : "1");
        for (var step = 1; step < 3; step++)
            sum += step == 1 ? int.Parse(failing == step ? "x" : "1") : 0;
        return sum + int.Parse("x");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Through(int depth)
    {
        try
        {
            if (depth > 0)
                Through(depth - 1);
            Fail();
        }
        catch (FormatException) when (depth == 1)
        {
            throw;
        }
        finally
        {
            Throws<InvalidCastException>(() => (string)(object)depth);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Again(Exception error) => throw error;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Assembly Caller() => Assembly.GetCallingAssembly();

    private static IEnumerable<string> Frames(Exception error) => Own(new StackTrace(error));

    private static IEnumerable<string> Own(StackTrace trace) =>
        trace.GetFrames().Select(frame => frame.GetMethod()).Where(method => method?.DeclaringType == typeof(StackCases))
            .Select(method => method!.Name);

    // The folder is left out, as a Release build hides it.
    private static IEnumerable<string> Places(Exception error) =>
        Regex.Matches(error.StackTrace!, @"StackCases\.cs:line \d+").Select(match => match.Value).DefaultIfEmpty(error.StackTrace!);
}
