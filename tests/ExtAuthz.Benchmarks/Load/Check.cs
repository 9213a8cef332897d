using Envoy.Service.Auth.V3;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.Benchmarks.Load;

/// <summary>An HTTP status (200 for an allow), the reason if the server gives reasons, and headers that an allow must set.</summary>
internal sealed record Expected(int Status, string? Reason = null, params (string Name, string Value)[] Headers)
{
    /// <summary>A header that an allow must set, with a value that cannot be known beforehand.</summary>
    public string? AlsoSets { get; init; }

    public bool IsMetBy(CheckResponse answer)
    {
        if (Reason is not null && Struct.Parser.ParseFrom(answer.DynamicMetadata).Fields.GetValueOrDefault("reason")?.StringValue != Reason)
        {
            return false;
        }

        if (Status != 200)
        {
            return answer.Status is { Code: not 0 } && answer.DeniedResponse?.Status?.Code == Status;
        }

        return answer is { Status.Code: 0, OkResponse.Headers: var set }
            && (AlsoSets is null || set.Any(option => option.Header.Key == AlsoSets))
            && Headers.All(wanted => set.Any(option => (option.Header.Key, option.Header.Value) == wanted));
    }

    public override string ToString() => $"{Status} {Reason} {string.Join(", ", Headers)}";
}

/// <summary>An encoded CheckRequest and the answer that it must get.</summary>
internal sealed class Check(byte[] message, Expected expected)
{
    private byte[]? _goodAnswer;

    public byte[] Message => message;

    /// <summary>Gets each good answer that differs from the one before.</summary>
    public Action<CheckResponse>? OnAnswer { get; init; }

    public void Verify(ReadOnlySpan<byte> answer)
    {
        // Bytes that were right once are right again, and comparing them keeps the collector out of the latencies.
        if (_goodAnswer is not null && answer.SequenceEqual(_goodAnswer))
        {
            return;
        }

        var response = CheckResponse.Parser.ParseFrom(answer);
        if (!expected.IsMetBy(response))
        {
            throw new BenchmarkException($"wrong answer: expected {expected}, got {response}");
        }

        _goodAnswer = answer.ToArray();
        OnAnswer?.Invoke(response);
    }
}
