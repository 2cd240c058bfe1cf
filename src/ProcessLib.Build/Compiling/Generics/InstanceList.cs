using Mono.Cecil;
using Mono.Cecil.Cil;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>
/// Lists a program's generic instances for Mono's compiler, in the form of a profile: an assembly that names each method.
/// </summary>
internal sealed class InstanceList(string name) : IDisposable
{
    private readonly ModuleDefinition _list = ModuleDefinition.CreateModule(name, ModuleKind.Dll);
    private readonly Dictionary<ClosedType, TypeReference> _imported = [];

    /// <returns>A hash of the file.</returns>
    public static string Write(string path, IEnumerable<ClosedMethod> methods)
    {
        using var list = new InstanceList(Path.GetFileName(path));

        // The compiler starts from a method of this name, which names groups.
        list.AddMethod("AssemblyDictionary", [list.AddMethod("Group", methods.Select(list.Import))]);
        list._list.Write(path, new WriterParameters { DeterministicMvid = true, Timestamp = 0 });
        return ContentHash.OfFile(path);
    }

    public void Dispose() => _list.Dispose();

    private MethodDefinition AddMethod(string name, IEnumerable<MethodReference> named)
    {
        var method = new MethodDefinition(name, MethodAttributes.Public | MethodAttributes.Static, _list.TypeSystem.Void);
        _list.GetType("<Module>").Methods.Add(method);
        var code = method.Body.GetILProcessor();
        foreach (var other in named)
        {
            code.Emit(OpCodes.Ldtoken, other);
            code.Emit(OpCodes.Pop);
        }

        return method;
    }

    private MethodReference Import(ClosedMethod method)
    {
        var imported = _list.ImportReference(method.Definition);
        imported.DeclaringType = Import(method.Owner);
        return method.Arguments.Items is [] ? imported : With(new GenericInstanceMethod(imported), method.Arguments);
    }

    private TypeReference Import(ClosedType type) => _imported.TryGetValue(type, out var known) ? known : _imported[type] = type switch
    {
        { Suffix: "*" } => new PointerType(Import(type.Arguments.Items[0])),
        { Suffix: "[]" } => new ArrayType(Import(type.Arguments.Items[0])),
        { Definition: null } => new ArrayType(Import(type.Arguments.Items[0]), type.Suffix.Length - 1),
        { Arguments.Items: [] } => _list.ImportReference(type.Definition),
        _ => With(new GenericInstanceType(_list.ImportReference(type.Definition)), type.Arguments),
    };

    private T With<T>(T instance, TypeList arguments)
        where T : IGenericInstance
    {
        foreach (var argument in arguments.Items)
            instance.GenericArguments.Add(Import(argument));
        return instance;
    }
}
