namespace ExtAuthz.Fuzz;

/// <summary>One parser, with what must hold for any input. Every exception that leaves <see cref="Run"/> is a finding.</summary>
internal interface ITarget
{
    IEnumerable<string> Seeds { get; }

    /// <summary>Returns whether the product accepted the input. Some seed must be accepted, or the run would prove little.</summary>
    bool Run(byte[] input);
}
