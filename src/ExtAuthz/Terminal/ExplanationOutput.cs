using ExtAuthz.Core.Decisions;

namespace ExtAuthz.Terminal;

/// <summary>What <c>explain</c> prints.</summary>
internal static class ExplanationOutput
{
    public static void PrintSteps(Decision decision, Explanation explanation)
    {
        Table.Print([], Steps(decision, explanation).Select(step => (Cell[])[Mark(step.Outcome), step.Name, step.Text]));
        Console.WriteLine();
        Console.WriteLine(new Cell($"{decision.Status} {decision.Reason}", decision.IsRefusal ? Colour.Red : Colour.Green).Painted());
        Table.Print([], Edits(decision).Select(edit => (Cell[])[new Cell("  " + edit.Verb, Colour.Faint), edit.Text]));
    }

    public static void PrintJson(Decision decision, Explanation explanation) => JsonOutput.Print(json =>
    {
        json.WriteStartObject();
        json.WriteNumber("status", decision.Status);
        json.WriteString("reason", decision.Reason.Name);
        json.WriteString("detail", decision.Detail);
        json.WriteString("route", decision.Check.Route?.Key.Text);
        json.WriteStartObject("headers");
        decision.Headers.ForEach(header => json.WriteString(header.Name, header.Value));
        json.WriteEndObject();
        json.WriteStrings("removedHeaders", Removed(decision));
        json.WriteString("stage", decision.Check.Stage?.Name);
        json.WriteString("integration", decision.Outcome is Forward ? decision.Check.Route?.Integration?.Name : null);
        json.WriteString("backendPath", decision.Outcome is Forward ? decision.Check.BackendPath : null);
        json.WriteStartArray("steps");
        foreach (var step in Steps(decision, explanation))
        {
            json.WriteStartObject();
            json.WriteString("step", step.Name);
            json.WriteString("outcome", step.Outcome.ToString().ToLowerInvariant());
            json.WriteString("text", step.Text);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    });

    private static IEnumerable<Step> Steps(Decision decision, Explanation explanation) => decision.Detail is { } detail
        ? explanation.Steps.Append(new Step(decision.Reason.Name, decision.IsRefusal ? StepOutcome.Refused : StepOutcome.Passed, detail))
        : explanation.Steps;

    private static Cell Mark(StepOutcome outcome) => outcome switch
    {
        StepOutcome.Passed => new Cell("ok", Colour.Green),
        StepOutcome.Refused => new Cell("NO", Colour.Red),
        _ => "",
    };

    /// <summary>Those that the request really has.</summary>
    private static IEnumerable<string> Removed(Decision decision) =>
        (decision.Outcome as Forward)?.Remove.Where(name => decision.Check.Request.Headers[name] is not null) ?? [];

    private static IEnumerable<(string Verb, string Text)> Edits(Decision decision) => decision.Outcome is Forward forward
        ?
        [
            ("forward", $"{decision.Check.BackendPath}{(decision.Check.Route?.Integration is { } to ? $" to {to.Name} ({to.Address})" : "")}"),
            .. forward.Set.Select(header => ("set", Show(header))),
            .. Removed(decision).Select(name => ("remove", name)),
            .. forward.ResponseHeaders.Select(header => ("respond", Show(header))),
        ]
        : [.. decision.Headers.Select(header => ("header", Show(header))), ("body", ((Reply)decision.Outcome).Body)];

    private static string Show(Header header) => $"{header.Name}: {header.Value}";
}
