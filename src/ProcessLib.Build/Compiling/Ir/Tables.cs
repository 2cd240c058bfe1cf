using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>The data of compiled code. It changes with nearly every edit, and so is kept apart from the code, which does not.</summary>
internal static partial class Tables
{
    /// <summary>The tables by which the runtime finds a module's code.</summary>
    public static IrWriter Of(IrModule module)
    {
        var writer = new IrWriter(module.Tag + ".tables");
        foreach (var line in module.Data.Tables)
            writer.AddVariable(module, module.Assembly == MonoCompiler.Missed ? AsOrdinary(line) : line);
        var (fill, slots) = (module.Functions.Values.Single(Part.IsReplaced).Symbol, writer.Symbol(new Place(module, false, 0)));
        writer.AddOwn([fill], $$"""
            define hidden void {{fill}}(i32 %index, i32 %value) {
              %known = icmp ult i32 %index, {{module.Data.Slots.Count}}
              br i1 %known, label %fill, label %done
            fill:
              %slot = getelementptr i32, ptr {{slots}}, i32 %index
              store i32 %value, ptr %slot
              br label %done
            done:
              ret void
            }
            """);
        return writer;
    }

    /// <summary>The function that tells the runtime of all modules.</summary>
    public static IrWriter Registration(IEnumerable<IrModule> modules)
    {
        var writer = new IrWriter("modules");
        var calls = modules.Select(module => $"call void @mono_aot_register_module(ptr {writer.Symbol(module, ModuleData.Root)})\n");
        writer.Declare("@mono_aot_register_module", "declare void @mono_aot_register_module(ptr)");
        writer.AddOwn([], $"define void @register_aot_modules() {{\n{string.Concat(calls)}ret void\n}}");
        return writer;
    }

    /// <summary>An object file that defines a symbol for each place. LLVM would take seconds over so many.</summary>
    public static byte[] Object(IEnumerable<IrModule> modules, IEnumerable<KeyValuePair<Place, string>> places)
    {
        const int Hidden = 4;
        var (starts, zeros, constants) = (new Dictionary<IrModule, (int Zeros, int Constants)>(), 0, new List<byte>());
        foreach (var module in modules)
        {
            starts[module] = (zeros, constants.Count);
            zeros += module.Data.ZerosLength;
            constants.AddRange(module.Data.Constants);
        }

        var numbers = new Dictionary<int, int>();
        int Offset(Place place)
        {
            if (place.Module is { } module)
                return place.Value + (place.IsConstant ? starts[module].Constants : starts[module].Zeros);
            if (numbers.TryAdd(place.Value, constants.Count))
                constants.AddRange(BitConverter.GetBytes(place.Value));
            return numbers[place.Value];
        }

        // The format is that of WebAssembly's tool conventions for linking: each symbol is data, in a segment, with no size.
        var symbols = new WasmWriter().List(places, (to, pair) =>
            to.Bytes(1, Hidden).Name(pair.Value[1..]).Unsigned(pair.Key.IsConstant ? 1 : 0).Unsigned(Offset(pair.Key)).Unsigned(0));
        var segments = new WasmWriter().Unsigned(2).Name(".bss.places").Bytes(3, 0).Name(".rodata.places").Bytes(3, 0);
        return WasmWriter.Module()
            .Section(SectionId.Import, new WasmWriter().Unsigned(1).Name("env").Name("__linear_memory").Bytes(2, 0, 0))
            .Section(SectionId.Data, new WasmWriter().Unsigned(2)
                .Bytes(0).Constant(0).Sized(new byte[zeros])
                .Bytes(0).Constant(zeros).Sized(CollectionsMarshal.AsSpan(constants)))
            .Section(SectionId.Custom, new WasmWriter().Name("linking").Unsigned(2).Section(8, symbols).Section(5, segments))
            .ToArray();
    }

    // The runtime allows only one module to be marked as that of the instances. The eighth number after the pointers has the marks.
    private static string AsOrdinary(string line) => line.StartsWith(ModuleData.Root + " ", StringComparison.Ordinal)
        ? Marks().Replace(line, marks => $"{IrModule.Number(marks.Value) & ~128}", 1)
        : line;

    [GeneratedRegex(@"(?<=ptr null(, i32 \d+){7}, i32 )\d+")]
    private static partial Regex Marks();
}
