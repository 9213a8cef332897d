using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Cases;

/// <summary>One case of <c>extauthz test</c>: a request, what other services would say of it, and the expected result.</summary>
internal sealed record TestCase(string Name, Position Position, Request Request, CaseCredentials Credentials, Expectation Expected);
