using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.Templates;

/// <summary>
/// A nested stack that cannot be read is an error if it may hold part of the API: a route that is missing falls to a wider one, which
/// may be open. A stack that has no way to refer to the API gets a note.
/// </summary>
internal sealed class UnreadStackCheck(Stack stack)
{
    private const string SkipOption = "SKIP_STACKS";

    private Resolver Resolver => stack.Root.Resolver;

    /// <param name="isApiElsewhere">True if no template that was read declares the API, so that any other one may.</param>
    public void Run(bool isApiElsewhere)
    {
        if (stack.UnreadStacks.Count == 0)
        {
            return;
        }

        var skipped = Resolver.Values.ListOption(SkipOption);
        var isApiVisibleToAll = isApiElsewhere || Resolver.Outputs.Exported.Any(output => MayReferToApi(() => output["Value"]));
        foreach (var (resource, failure) in stack.UnreadStacks)
        {
            var name = SafeText.Quote(resource.Id);
            if (skipped.Contains(resource.Id))
            {
                resource.Key.AddNote($"the nested stack {name} is skipped: any routes that it adds are missing");
            }
            else if (isApiVisibleToAll || IsPassedApi(resource))
            {
                Resolver.Report.AddError(new Diagnostic(
                    failure.Position,
                    $"the nested stack {name} may hold routes of the API, and cannot be read: {failure.What}",
                    $"{failure.Fix}; or, if it has none, give --set {SkipOption}={resource.Id}"));
            }
            else
            {
                resource.Key.AddNote($"the nested stack {name} is not passed the API, and is not read: {failure.What}");
            }
        }
    }

    private static bool IsPassedApi(Resource nestedStack)
    {
        var parameters = nestedStack.Properties["Parameters"]?.Members ?? [];
        return parameters.Any(parameter => MayReferToApi(() => parameter.Value));
    }

    private static bool MayReferToApi(Func<Element?> readValue)
    {
        try
        {
            return readValue()?.Items.Exists(item => item.RefersToApiResource) == true;
        }
        catch (DocumentException)
        {
            // A value that cannot be resolved may be anything.
            return true;
        }
    }
}
