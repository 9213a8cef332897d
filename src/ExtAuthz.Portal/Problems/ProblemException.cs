namespace ExtAuthz.Portal.Problems;

/// <summary>Ends an action with a message for the user. The portal refused the action, unless a subclass says otherwise.</summary>
internal class ProblemException(Problem problem) : Exception(problem.Message)
{
    public Problem Problem { get; } = problem;
}
