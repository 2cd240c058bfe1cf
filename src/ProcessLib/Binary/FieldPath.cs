namespace ProcessLib.Generated;

/// <summary>The records and cases that a binary reader or writer is in. They name the place of an error, and bound the nesting.</summary>
internal sealed class FieldPath
{
    private Level[] _levels = new Level[8];
    private int _depth;

    public ref Level Current => ref _levels[_depth - 1];

    public void Enter(WireNames names, int index, int left = 0, bool isNamed = false)
    {
        if (_depth == WireReader.MaxDepth)
            throw new FormatException("The value is nested more than 127 deep, or refers to itself");
        if (_depth == _levels.Length)
            Array.Resize(ref _levels, 2 * _depth);
        _levels[_depth++] = new Level { Names = names, Index = index, Left = left, IsNamed = isNamed };
    }

    public void Leave() => _depth--;

    public override string ToString()
    {
        var path = "$";
        foreach (var level in _levels.AsSpan(0, _depth))
            path += level.Index < 0 ? "" : "." + level.Names.Names[level.Index];
        return path;
    }

    public struct Level
    {
        public WireNames Names;
        public int Index;

        /// <summary>How many fields have yet to be read.</summary>
        public int Left;

        /// <summary>Whether each comes with its name.</summary>
        public bool IsNamed;
    }
}
