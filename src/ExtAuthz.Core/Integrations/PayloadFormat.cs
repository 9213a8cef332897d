namespace ExtAuthz.Core.Integrations;

/// <summary>The three formats of a function backend's event and answer.</summary>
internal enum PayloadFormat
{
    Rest,
    HttpV1,
    HttpV2,
}
