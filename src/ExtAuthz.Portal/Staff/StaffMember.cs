using System.Security.Claims;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Staff;

/// <summary>A signed-in user. The session holds only groups; today's settings say what those may do.</summary>
internal sealed record StaffMember(string Subject, string DisplayName, IReadOnlyList<Team> Teams, bool IsAdmin)
{
    public const string SubjectClaim = "sub";
    public const string NameClaim = "name";
    public const string GroupClaim = "group";

    /// <summary>Null if nobody is signed in.</summary>
    public static StaffMember? Of(ClaimsPrincipal session, PortalSettings settings)
    {
        if (session.Identity is not { IsAuthenticated: true } || session.FindFirstValue(SubjectClaim) is not { } subject)
        {
            return null;
        }

        var groups = session.FindAll(GroupClaim).Select(claim => claim.Value).ToHashSet();
        var teams = settings.Teams.Where(team => groups.Contains(team.Group)).ToList();
        var isAdmin = settings.SignIn.AdminGroup is { } adminGroup && groups.Contains(adminGroup);
        return new StaffMember(subject, session.FindFirstValue(NameClaim) ?? subject, teams, isAdmin);
    }

    public Team? FindTeam(string? name) => Teams.FirstOrDefault(team => team.Name == name);

    /// <summary>True if the user may list, view and delete that team's clients.</summary>
    public bool Oversees(string team) => IsAdmin || FindTeam(team) is not null;
}
