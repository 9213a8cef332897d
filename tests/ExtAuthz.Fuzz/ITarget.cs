namespace ExtAuthz.Fuzz;

/// <summary>One parser, with what must hold for any input. Every exception that leaves <see cref="Run"/> is a finding.</summary>
internal interface ITarget
{
    IEnumerable<string> Seeds { get; }

    IEnumerable<byte[]> BinarySeeds => [];

    /// <summary>Words of this target's format, which AFL++ inserts besides those of words.dict.</summary>
    IEnumerable<string> Words => [];

    /// <summary>Returns whether the product accepted the input. Some seed must be accepted, or the run would prove little.</summary>
    bool Run(byte[] input);
}
