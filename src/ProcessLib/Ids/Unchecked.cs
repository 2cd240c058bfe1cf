namespace ProcessLib;

/// <summary>
/// Selects the constructors that take an id's parts as they are. The WIT lets a guest put any text in an address, and a
/// bad one must end as a send error, not as a trap.
/// </summary>
internal readonly struct Unchecked;
