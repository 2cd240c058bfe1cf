namespace ProcessLib;

// The end of a turn: its changes are stored, or undone.
public sealed partial class ProcessApp
{
    private List<(Action Save, Action Undo)>? _beforeSave;
    private List<Action>? _afterSave;

    /// <summary>
    /// Lets a store of your own take part in the running handler's save, which is when that awaits or ends. Call it at the first
    /// change since the last save.
    /// </summary>
    /// <param name="save">Writes the changes, just before the state is written. If it throws, the handler fails.</param>
    /// <param name="undo">Drops those that are not written, if the handler or its save fails. It must not throw.</param>
    public void BeforeSave(Action save, Action undo)
    {
        ArgumentNullException.ThrowIfNull(save);
        ArgumentNullException.ThrowIfNull(undo);
        Process.Own();
        (_beforeSave ??= []).Add((save, undo));
    }

    /// <summary>
    /// Runs <paramref name="action"/> once the changes made so far are stored, which is when the running handler awaits or ends, and
    /// before its response leaves. If they are undone instead, it never runs.
    /// </summary>
    /// <param name="action">What to do, such as a send. It must not change the state. If it throws, that is logged.</param>
    public void AfterSave(Action action)
    {
        ArgumentNullException.ThrowIfNull(action);
        Process.Own();
        (_afterSave ??= []).Add(action);
    }

    internal void Save(AppWork work, HandlerContext? context)
    {
        var state = work.IsReadOnly && _afterSave is null ? null : _state;
        if (state is not null || _beforeSave is not null || _afterSave is not null)
            Save(state, context);
    }

    internal void Undo()
    {
        var stores = _beforeSave;
        (_beforeSave, _afterSave) = (null, null);
        stores?.ForEach(static store => store.Undo());
        _state?.Restore();
    }

    private void Save(IAppState? state, HandlerContext? context)
    {
        // A state that cannot be stored must fail before anything else is written.
        var hasChanged = state is not null && state.Prepare();
        if (hasChanged && context?.OnFirstChange is { } addToChange)
        {
            context.OnFirstChange = null;
            addToChange();
            state!.Prepare();
        }

        // By index, as one store may write to another.
        for (var i = 0; i < _beforeSave?.Count; i++)
            _beforeSave[i].Save();
        if (hasChanged)
            state!.Write();

        var actions = _afterSave;
        (_beforeSave, _afterSave) = (null, null);
        for (var i = 0; i < actions?.Count; i++)
        {
            try
            {
                actions[i]();
            }
            catch (Exception e)
            {
                // The change is stored, so the request has succeeded.
                Log("The work of AfterSave", null, e);
            }
        }
    }
}
