using System.Text.Json;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Terminal;

/// <summary>What <c>explain</c> prints.</summary>
internal sealed class ExplanationOutput(Request request, Decision decision, Explanation explanation)
{
    private readonly CredentialMask _mask = new(request, explanation);

    private string? Detail => decision.Detail is { } detail ? _mask.Apply(detail) : null;

    public void PrintText(CommandContext context)
    {
        var steps = new Table();
        foreach (var step in Steps())
        {
            steps.Add(Mark(step.Outcome), step.Name, step.Text);
        }

        steps.Print(context);

        var verdict = new Cell($"{decision.Status} {decision.Reason.Name}", decision.IsDenial ? TextStyle.Red : TextStyle.Green);
        context.Output.WriteLine();
        context.Output.WriteLine(verdict.Render(context.UsesColour));

        var effects = new Table();
        foreach (var (label, text) in decision.Outcome is Forward forward ? Describe(forward) : Describe((Reply)decision.Outcome))
        {
            effects.Add(new Cell("  " + label, TextStyle.Faint), text);
        }

        effects.Print(context);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        var isForwarded = decision.Outcome is Forward;
        json.WriteStartObject();
        json.WriteNumber("status", decision.Status);
        json.WriteString("reason", decision.Reason.Name);
        json.WriteString("detail", Detail);
        json.WriteString("route", decision.Route);
        WriteHeaders(json);
        json.WriteStrings("removedHeaders", RemovedHeaders());
        json.WriteString("stage", decision.Stage);
        json.WriteString("integration", decision.ReachesIntegration ? decision.Integration : null);
        json.WriteString("backendPath", isForwarded ? decision.BackendPath : null);
        WriteSteps(json);
        json.WriteEndObject();
    }

    private static Cell Mark(StepOutcome outcome) => outcome switch
    {
        StepOutcome.Passed => new Cell("ok", TextStyle.Green),
        StepOutcome.Refused => new Cell("NO", TextStyle.Red),
        StepOutcome.Noted => "",
    };

    private void WriteHeaders(Utf8JsonWriter json)
    {
        json.WriteStartObject("headers");
        foreach (var header in decision.Headers)
        {
            json.WriteString(header.Name, _mask.Apply(header.Value));
        }

        json.WriteEndObject();
    }

    private void WriteSteps(Utf8JsonWriter json)
    {
        json.WriteStartArray("steps");
        foreach (var step in Steps())
        {
            json.WriteStartObject();
            json.WriteString("step", step.Name);
            json.WriteString("outcome", step.Outcome.ToString().ToLowerInvariant());
            json.WriteString("text", step.Text);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>The pipeline's steps, then the decision's detail as the last step.</summary>
    private IEnumerable<Step> Steps()
    {
        foreach (var step in explanation.Steps)
        {
            yield return step with { Text = _mask.Apply(step.Text) };
        }

        if (Detail is { } detail)
        {
            yield return new Step(decision.Reason.Name, decision.IsDenial ? StepOutcome.Refused : StepOutcome.Passed, detail);
        }
    }

    /// <summary>Lists only the headers that the request has.</summary>
    private IEnumerable<string> RemovedHeaders() =>
        decision.Outcome is Forward forward ? forward.Remove.Where(name => request.Headers[name] is not null) : [];

    private List<(string Label, string Text)> Describe(Forward forward)
    {
        var destination = decision.Integration is null ? "" : $" to {decision.Integration} ({decision.IntegrationAddress})";
        return
        [
            ("forward", decision.BackendPath + destination),
            .. forward.Set.Select(header => ("set", Format(header))),
            .. RemovedHeaders().Select(name => ("remove", name)),
            .. forward.ResponseHeaders.Select(header => ("respond", Format(header))),
        ];
    }

    private List<(string Label, string Text)> Describe(Reply reply)
    {
        var lines = reply.Headers.ConvertAll(header => ("header", Format(header)));
        if (decision.ReachesIntegration)
        {
            lines.Insert(0, ("mock", decision.Integration!));
        }

        if (reply.Body.Length > 0)
        {
            lines.Add(("body", reply.Body));
        }

        return lines;
    }

    private string Format(Header header) => $"{header.Name}: {_mask.Apply(header.Value)}";
}
