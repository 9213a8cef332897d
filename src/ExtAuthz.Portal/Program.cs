namespace ExtAuthz.Portal;

// Not top-level statements: the Web SDK would make their class public.
internal static class Program
{
    public static Task<int> Main(string[] args) => Hosting.PortalCommand.RunAsync(args);
}
