using CsCheck;
using ExtAuthz.Checks;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Responses;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.Tests.Checks;

public sealed class DynamicMetadataTests
{
    private static readonly Gen<string?> Texts = Gen.OneOf<string?>(null, "", "a", "b", "é😀", new string('x', 200));

    private static readonly Gen<Outcome> Outcomes =
        Gen.OneOf<Outcome>(new Forward(Target: null, [], [], []), new DenialReply(403, "", []));

    private static readonly Gen<Decision> Decisions = Gen.Select(
        Texts.Array[5],
        Gen.OneOf(Reason.Allowed, Reason.Expired),
        Outcomes,
        (texts, reason, outcome) => new Decision(200, reason, Detail: null, outcome)
        {
            Method = "GET",
            Path = "/",
            Route = texts[0],
            Stage = texts[1],
            Integration = texts[2],
            BackendId = texts[3],
            Principal = texts[4],
        });

    [Fact]
    public void Encode_WhateverWasEncodedBefore_GivesAStructOfThisDecision() => Decisions.ForAll(10_000, decision =>
    {
        var fields = Struct.Parser.ParseFrom(DynamicMetadata.Encode(decision)).Fields;

        Assert.Equal(decision.Route, fields.GetValueOrDefault("route")?.StringValue);
        Assert.Equal(decision.Stage, fields.GetValueOrDefault("stage")?.StringValue);
        Assert.Equal(decision.Reason.Name, fields["reason"].StringValue);
        Assert.Equal(decision.Principal, fields.GetValueOrDefault("principal")?.StringValue);
        Assert.Equal(decision.Integration, fields.GetValueOrDefault("integration")?.StringValue);
        Assert.Equal(decision.Outcome is Forward ? decision.BackendId : null, fields.GetValueOrDefault("backend")?.StringValue);
        Assert.Equal(decision.IsShadowed ? true : null, fields.GetValueOrDefault("shadow")?.BoolValue);
    });
}
