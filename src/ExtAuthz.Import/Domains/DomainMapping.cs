namespace ExtAuthz.Import.Domains;

/// <summary>A custom domain's base path, which starts with a slash, and the stage that it leads to.</summary>
internal sealed record DomainMapping(string Host, string BasePath, string Stage, Position Position);
