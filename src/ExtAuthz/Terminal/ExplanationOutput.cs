using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Terminal;

/// <summary>What <c>explain</c> prints.</summary>
internal sealed class ExplanationOutput(Request request, Decision decision, Explanation explanation)
{
    private readonly Credentials _credentials = new(request, explanation);

    private string? Detail => decision.Detail is { } detail ? _credentials.Hide(detail) : null;

    private IEnumerable<Step> Steps => explanation.Steps
        .Select(step => step with { Text = _credentials.Hide(step.Text) })
        .Concat(Detail is null ? [] : [new(decision.Reason.Name, decision.IsDenial ? StepOutcome.Refused : StepOutcome.Passed, Detail)]);

    /// <summary>Those that the request really has.</summary>
    private IEnumerable<string> Removed =>
        (decision.Outcome as Forward)?.Remove.Where(name => request.Headers[name] is not null) ?? [];

    public void PrintSteps()
    {
        Table.Print([], Steps.Select(step => (Cell[])[Mark(step.Outcome), step.Name, step.Text]));
        Console.WriteLine();
        Console.WriteLine(new Cell($"{decision.Status} {decision.Reason.Name}", decision.IsDenial ? Colour.Red : Colour.Green).Painted());
        Table.Print([], Edits().Select(edit => (Cell[])[new Cell("  " + edit.Verb, Colour.Faint), edit.Text]));
    }

    public void PrintJson() => JsonOutput.Print(json =>
    {
        json.WriteStartObject();
        json.WriteNumber("status", decision.Status);
        json.WriteString("reason", decision.Reason.Name);
        json.WriteString("detail", Detail);
        json.WriteString("route", decision.Route);
        json.WriteStartObject("headers");
        decision.Headers.ForEach(header => json.WriteString(header.Name, _credentials.Hide(header.Value)));
        json.WriteEndObject();
        json.WriteStrings("removedHeaders", Removed);
        json.WriteString("stage", decision.Stage);
        json.WriteString("integration", decision.Outcome is Forward ? decision.Integration : null);
        json.WriteString("backendPath", decision.Outcome is Forward ? decision.BackendPath : null);
        json.WriteStartArray("steps");
        foreach (var step in Steps)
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

    private static Cell Mark(StepOutcome outcome) => outcome switch
    {
        StepOutcome.Passed => new Cell("ok", Colour.Green),
        StepOutcome.Refused => new Cell("NO", Colour.Red),
        _ => "",
    };

    private IEnumerable<(string Verb, string Text)> Edits() => decision.Outcome is Forward forward
        ?
        [
            ("forward", decision.BackendPath + (decision.Integration is { } to ? $" to {to} ({decision.IntegrationAddress})" : "")),
            .. forward.Set.Select(header => ("set", Show(header))),
            .. Removed.Select(name => ("remove", name)),
            .. forward.ResponseHeaders.Select(header => ("respond", Show(header))),
        ]
        :
        [
            .. decision.Headers.Select(header => ("header", Show(header))),
            .. decision.Outcome is Reply { Body: [_, ..] body } ? [("body", body)] : ((string, string)[])[],
        ];

    private string Show(Header header) => $"{header.Name}: {_credentials.Hide(header.Value)}";
}
