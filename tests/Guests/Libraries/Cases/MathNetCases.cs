using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Libraries;

public static class MathNetCases
{
    public static string Solving() =>
        Rounded(Matrix<double>.Build.DenseOfArray(new double[,] { { 3, 2 }, { 1, -4 } }).Solve(Vector<double>.Build.Dense([7, 0])));

    // Large enough for the library to share the work between threads where it has some.
    public static string Large_product()
    {
        var matrix = Matrix<double>.Build.Dense(70, 70, (row, column) => (row + column) % 7);
        return Show((matrix * matrix).Trace());
    }

    public static string Statistics() => Rounded(
        [new[] { 1.0, 4, 9, 16 }.StandardDeviation(), Normal.InvCDF(0, 1, 0.975), .. Fit.Polynomial([0, 1, 2, 3], [1, 3, 8, 17], 2)]);

    private static string Rounded(IEnumerable<double> values) => Show(values.Select(value => value.ToString("G10")));
}
