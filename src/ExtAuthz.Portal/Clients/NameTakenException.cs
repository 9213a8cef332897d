using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Portal.Clients;

internal sealed class NameTakenException(ClientName name)
    : ProblemException(Problem.Conflict($"The team already has a client named {SafeText.Quote(name.Label)}. Choose another name."));
