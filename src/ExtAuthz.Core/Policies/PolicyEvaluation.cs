namespace ExtAuthz.Core.Policies;

/// <summary>
/// One evaluation of one policy. A client controls the length of its path and headers, so this keeps the cost from growing
/// with that length times the number of the policy's values.
/// </summary>
internal sealed class PolicyEvaluation(IPolicyRequest request)
{
    /// <summary>Text up to this length is compared directly, at no charge.</summary>
    public const int MaxShortLength = 1_024;

    public const int MaxScannedCharacters = 8_000_000;

    private Dictionary<ConditionKey, string?>? _values;
    private Dictionary<string, TrigramIndex>? _indexes;
    private long _scannedCharacters;

    public string Resource { get; } = request.Resource;

    /// <summary>Null for a caller who did not sign.</summary>
    public PrincipalArn? Caller => field ??= PrincipalArn.Parse(request.PrincipalArn);

    /// <summary>Reads each key once.</summary>
    public string? Read(ConditionKey? key)
    {
        if (key is null)
        {
            return null;
        }

        _values ??= [];
        if (!_values.TryGetValue(key, out var value))
        {
            value = key(request);
            _values.Add(key, value);
        }

        return value;
    }

    /// <summary>False if a quick test rules out a match. Otherwise charges for the scan that follows.</summary>
    public bool MayMatch(string pattern, string text)
    {
        if (text.Length > MaxShortLength && !IndexOf(text).HasAllOf(pattern))
        {
            return false;
        }

        ChargeScan(text.Length);
        return true;
    }

    /// <exception cref="PolicyException">The evaluation has scanned too much.</exception>
    public void ChargeScan(int length)
    {
        if (length <= MaxShortLength)
        {
            return;
        }

        _scannedCharacters += length;
        if (_scannedCharacters > MaxScannedCharacters)
        {
            throw new PolicyException($"matching this long request would scan more than {MaxScannedCharacters} characters");
        }
    }

    private TrigramIndex IndexOf(string text)
    {
        // By reference, since hashing the text would scan it.
        _indexes ??= new Dictionary<string, TrigramIndex>(ReferenceEqualityComparer.Instance);
        if (!_indexes.TryGetValue(text, out var index))
        {
            index = new TrigramIndex(text);
            _indexes.Add(text, index);
        }

        return index;
    }
}
