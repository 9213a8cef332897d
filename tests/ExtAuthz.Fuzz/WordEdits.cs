using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace ExtAuthz.Fuzz;

/// <summary>
/// Most mutations of bytes break JSON or YAML, and so reach nothing behind the parser. This gives a target a second kind of input,
/// which keeps the syntax: the byte 1, the number of a seed, and edits to its words. Any other input passes as it is.
/// </summary>
internal sealed partial class WordEdits : ITarget
{
    private const byte Marker = 1;
    private const int EditBytes = 5;
    private const int MaxEdits = 6;

    private static readonly string[] OddValues =
    [
        "null", "true", "false", "0", "-1", "1.5", "1e999", "99999999999999999999", "[]", "{}", "[null]", "[[]]", "{\"a\": 1}",
        "\"\"", "\" \"", "\"*\"", "\"/\"", "\"true\"", "\"a\\r\\nb\"", "\"\\u0000\"", "\"\\u00e9\"", "\"\\ud800\"", "\"$\"", "\"${a}\"",
        "\"${env:A}\"", "\"${file:a}\"", "\"{a+}\"", "{\"Ref\": \"a\"}", $"\"{new string('a', 2_000)}\"",
    ];

    private readonly ITarget _target;
    private readonly string[] _seeds;
    private readonly string[][] _piecesOfSeeds;
    private readonly string[] _seedWords;
    private readonly string[] _names;

    public WordEdits(ITarget target)
    {
        _target = target;
        _seeds = [.. target.Seeds];

        // The words are at the odd places, between the pieces of syntax.
        _piecesOfSeeds = Array.ConvertAll(_seeds, seed => Word().Split(seed));
        _seedWords = [.. _piecesOfSeeds.SelectMany(pieces => pieces.Where((_, index) => index % 2 == 1)).Distinct()];
        _names = [.. target.Words.Distinct().Select(word => $"\"{word}\"")];
    }

    private enum Edit
    {
        Keep,
        UseOddValue,
        UseWordOfASeed,
        UseName,
        PutInList,
        AddMemberWithOddValue,
        AddMemberWithWordOfASeed,
    }

    public IEnumerable<string> Seeds => _seeds;

    public IEnumerable<byte[]> BinarySeeds => _seeds.Select((_, number) => (byte[])[Marker, (byte)number, .. new byte[EditBytes]]);

    public IEnumerable<string> Words => _target.Words;

    public bool Run(byte[] input)
    {
        if (input is not [Marker, var seed, .. var edits])
        {
            return _target.Run(input);
        }

        var text = Apply(edits, _piecesOfSeeds[seed % _seeds.Length]);
        try
        {
            return _target.Run(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"the edits give:\n{text}\n", error);
        }
    }

    private static string Pick(string[] choices, int number) => choices[number % choices.Length];

    private string Apply(byte[] edits, string[] seedPieces)
    {
        string[] pieces = [.. seedPieces];
        var wordCount = pieces.Length / 2;
        foreach (var edit in edits.Chunk(EditBytes).Where(edit => edit.Length == EditBytes).Take(MaxEdits))
        {
            var place = (BinaryPrimitives.ReadUInt16LittleEndian(edit) % wordCount * 2) + 1;
            var kind = (Edit)(edit[2] % Enum.GetValues<Edit>().Length);
            pieces[place] = Apply(kind, pieces[place], BinaryPrimitives.ReadUInt16LittleEndian(edit.AsSpan(3)));
        }

        return string.Concat(pieces);
    }

    // A member can be added only before a key inside braces. Elsewhere it gives a syntax error, which costs little.
    private string Apply(Edit edit, string word, int choice) => edit switch
    {
        Edit.UseOddValue => Pick(OddValues, choice),
        Edit.UseWordOfASeed => Pick(_seedWords, choice),
        Edit.UseName => Pick(_names, choice),
        Edit.PutInList => $"[{word}]",
        Edit.AddMemberWithOddValue => $"{Pick(_names, choice)}: {Pick(OddValues, choice / _names.Length)}, {word}",
        Edit.AddMemberWithWordOfASeed => $"{Pick(_names, choice)}: {Pick(_seedWords, choice / _names.Length)}, {word}",
        _ => word,
    };

    // A quoted string, or a plain one, which may have colons inside it.
    [GeneratedRegex("""("(?:[^"\\\n]|\\.)*"|[^\s,:\[\]{}"]+(?::+[^\s,:\[\]{}"]+)*)""")]
    private static partial Regex Word();
}
