using System.Text.Json;
using System.Text.Json.Serialization;
using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Portal.Audit;

/// <summary>Writes one line of JSON for each action. Unlike a logger, it has no level to turn it off and no queue to drop lines.</summary>
internal sealed class AuditLog(TextWriter output, TimeProvider clock)
{
    private const int MaxFieldLength = 500;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly TextWriter _output = TextWriter.Synchronized(output);

    public void Write(AuditEntry entry, AuditOutcome outcome)
    {
        var line = new
        {
            Time = clock.GetUtcNow().UtcDateTime,
            Event = "audit",
            entry.Action,
            Outcome = outcome,
            User = entry.User?.Subject,
            UserName = entry.User?.DisplayName,
            Team = Shorten(entry.Team),
            Client = Shorten(entry.Client),
            ClientId = Shorten(entry.ClientId),
            ResourceServer = Shorten(entry.ResourceServer),
            entry.Scopes,
            Detail = Shorten(entry.Detail),
        };
        _output.WriteLine(JsonSerializer.Serialize(line, Json));
        _output.Flush();
    }

    /// <summary>Runs an action, and writes its line however it ends.</summary>
    public async Task RecordAsync(AuditEntry entry, Func<Task> action)
    {
        await RecordFailureAsync(entry, async () =>
        {
            await action();
            return true;
        });
        Write(entry, AuditOutcome.Done);
    }

    /// <summary>Runs an action, and writes its line only if it is refused or fails.</summary>
    public async Task<T> RecordFailureAsync<T>(AuditEntry entry, Func<Task<T>> action)
    {
        try
        {
            return await action();
        }
        catch (Exception error)
        {
            var cause = error is ProblemException ? error.Message : error.GetType().Name;
            entry.Detail ??= cause.Replace("`", "");
            Write(entry, OutcomeOf(error));
            throw;
        }
    }

    private static AuditOutcome OutcomeOf(Exception error) => error switch
    {
        CognitoException { MayHaveChangedPool: false } => AuditOutcome.Failed,
        CognitoException => AuditOutcome.Unknown,
        ProblemException => AuditOutcome.Refused,
        _ => AuditOutcome.Unknown,
    };

    private static string? Shorten(string? text) => text is null ? null : SafeText.Shorten(text, MaxFieldLength);
}
