namespace ProcessLib;

/// <summary>What follows a filter: the next filter, or the handler. It gives the response, or null for none.</summary>
/// <param name="context">The request.</param>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1711", Justification = "As ASP.NET Core's EndpointFilterDelegate.")]
public delegate ValueTask<Response?> HandlerDelegate(HandlerContext context);
