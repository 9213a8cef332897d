using System.Text;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a list file. Each plain line is excluded by a deny list, and an allow list admits no stranger.</summary>
internal sealed class ListFileTarget : ITarget
{
    private const int MaxLinesTried = 5;
    private const string Stranger = "stranger-4f1c9a7e52";

    private const string Config = """
        defaults: {authorizer: none}
        routes:
          GET /allow: {require: {value: $request.header.x-id, anyOf: "${file:ids.txt}"}}
          GET /deny: {require: {value: $request.header.x-id, noneOf: "${file:ids.txt}"}}
        """;

    public IEnumerable<string> Seeds =>
    [
        "# banned\nann\n\nbob@a.example  # left\n#general\n", "\uFEFF- \"a\",\r\n[b, c]\r\n10.0.0.0/8\r\ntmp-*\r\n",
        "$request.header.x-id\n${env:A}\nid-1 id-2\n007\n", "# nobody\n",
    ];

    public bool Run(byte[] input)
    {
        var loaded = ConfigLoader.Parse(Config, "fuzz.yaml", _ => Stranger, _ => input);
        Must.BeClear(loaded.Faults.Concat(loaded.Warnings));
        if (loaded.Complete is null)
        {
            return false;
        }

        var gateway = Sandbox.Build(loaded);
        Must.Hold(!Allows("/allow", Stranger), "the allow list admits a value that it does not have");
        var lines = TextFile.Decode(input, "ids.txt").Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        foreach (var line in lines.Where(line => !line.Contains('#')).Take(MaxLinesTried))
        {
            Must.Hold(!Allows("/deny", line), $"the deny list admits its own line {SafeText.Quote(line)}");
        }

        return true;

        bool Allows(string path, string id) => !gateway.Decide("GET", path, new HeaderLine("x-id", Encoding.UTF8.GetBytes(id))).IsDenial;
    }
}
