using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Api.Tally;
using ProcessLib.Http;
using Range = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace ProcessLib.Kit.Tests;

/// <summary>A comment cannot end itself: */ throw new Error(); /*.</summary>
[Contract]
internal interface IShop
{
    Everything Mirror(Everything value);

    Task<long> AddAsync(long left, long right);

    double Half(double value);

    Result<Unit, Fault> Delete(int @new, string? function);

    Result<string?, string> New(string? name);

    void Order([Required] string item, [Range(1, 9)] int count);

    [Http("GET", "/hours")]
    List<int> GetHours();

    void Refuse();

    void Crash();

    [Local]
    string Hidden();
}

/// <summary>Its name is that of a global which the client uses.</summary>
[Contract]
internal interface IMap
{
    int Size(Dictionary<string, int> entries, HashSet<byte> bytes);
}

[Wire]
internal sealed record Everything(
    ulong Big,
    Int128 Huge,
    decimal Price,
    float Ratio,
    string Text,
    byte[] Bytes,
    (bool, char) Pair,
    List<int?> Gaps,
    Dictionary<Color, Shape> Shapes,
    Color Color,
    Tree Tree,
    Page<Color> Page,
    Loose Loose,
    List<Beside> Beside,
    List<Among> Among,
    Shape.Circle Circle,
    Result<Unit, string> Outcome,
    Address Address,
    [WireConverter(typeof(WitAddressConverter))] Address WitAddress,
    PackageId Package,
    Blob Blob,
    Capability Capability,
    Guid Id,
    DateOnly Day,
    JsonElement Any,
    Record Record,
    [WireSkipIfNull] string? Skipped,
    [WireName("odd \"name\"")] string? Odd);

[Wire(Naming = WireNaming.KebabCase)]
internal enum Color
{
    Red,
    DarkBlue,
}

[Wire]
internal abstract record Shape
{
    public sealed record Point : Shape;

    public sealed record Circle(double Radius) : Shape;

    [WireTuple]
    public sealed record Box(int Width, int Height) : Shape;

    [WireTuple]
    public sealed record Label(string Text) : Shape;
}

[Wire(Tag = "t", Content = "c")]
internal abstract record Beside
{
    public sealed record Idle : Beside;

    [WireTuple]
    public sealed record Say(string Text) : Beside;
}

[Wire(Tag = "type")]
internal abstract record Among
{
    public sealed record Idle : Among;

    public sealed record At(int X) : Among;
}

[WireUntagged]
internal abstract record Loose
{
    [WireTuple]
    public sealed record Count(int Value) : Loose;

    public sealed record Named(string Name) : Loose;
}

[Wire]
internal abstract record Fault
{
    public sealed record Missing(int Id) : Fault;
}

[Wire(Naming = WireNaming.CamelCase)]
internal sealed record Tree(string LeafName, List<Tree> Children);

[Wire]
internal sealed record Page<T>(List<T> Items);

[Wire]
internal sealed record Record;

internal sealed class Shop : IShop, IMap, ITally
{
    public static void Run(RouteAccess access)
    {
        var (app, shop) = (ProcessApp.Create(), new Shop());
        app.UseValidation();
        app.Serve<IShop>(shop).AllowHttp();
        app.Serve<IMap>(shop).AllowHttp();
        app.Serve<ITally>(shop).AllowHttp();
        app.MapCalls().WithAccess(access);
        app.MapGet("/deep/page", () => HttpReply.Bytes("<!doctype html><p>Shop"u8.ToArray(), "text/html")).WithAccess(access);
        app.MapGet("/caller-utils.js", () => HttpReply.Bytes(ClientTests.Script, "text/javascript")).WithAccess(access);
        app.Run();
    }

    public Everything Mirror(Everything value) => value;

    public Task<long> AddAsync(long left, long right) => Task.FromResult(left + right);

    public double Half(double value) => value / 2;

    public Result<Unit, Fault> Delete(int @new, string? function) => @new == 1 ? Result.Ok() : Result.Err<Fault>(new Fault.Missing(@new));

    public Result<string?, string> New(string? name) => name is "" ? Result.Err("No name.") : Result.Ok<string?, string>(name);

    public void Order(string item, int count)
    {
    }

    public List<int> GetHours() => [9, 17];

    public void Refuse() => throw new HttpStatusException(409, "Sold out.");

    public void Crash() => throw new InvalidOperationException("A secret.");

    public string Hidden() => "";

    public int Size(Dictionary<string, int> entries, HashSet<byte> bytes) => entries.Count + bytes.Count;

    public Task<Result<Board, Mood>> BumpAsync(string name, uint by) => Task.FromResult<Result<Board, Mood>>(by == 0
        ? Mood.VeryCross
        : new Board(new Dictionary<string, ulong> { [name] = by }, [(name, 1)], Mood.Calm, ProcessContext.Current.Address));

    public Task<(Address, JsonElement)> EchoAsync(Address who, JsonElement anything) => Task.FromResult((who, anything));

    public Task<bool> FindAsync(string name) => Task.FromResult(true);

    public Task<string> SecretAsync() => Task.FromResult("");
}
