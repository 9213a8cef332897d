using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Apis;

/// <summary>How each API type reads a path and names a request.</summary>
internal static class ApiTypeRules
{
    private static readonly SlashRules HttpSlashes = new(CollapsesInnerSlashes: true, SplitsAtEncodedSlash: true, CountsFinalSlash: true);

    private static readonly SlashRules RestSlashes =
        new(CollapsesInnerSlashes: false, SplitsAtEncodedSlash: false, CountsFinalSlash: false);

    extension(ApiType type)
    {
        public string Name => type switch
        {
            ApiType.Http => "http",
            ApiType.Rest => "rest",
            ApiType.WebSocket => "websocket",
        };

        public SlashRules Slashes => type switch
        {
            ApiType.Http => HttpSlashes,
            ApiType.Rest or ApiType.WebSocket => RestSlashes,
        };

        public string NewRequestId() => type switch
        {
            ApiType.Http or ApiType.WebSocket => ShortId.New(),
            ApiType.Rest => Guid.NewGuid().ToString(),
        };

        /// <summary>The path as a function's event has it.</summary>
        public string EventPath(RequestPath path) => type switch
        {
            ApiType.Http => path.Decoded,
            ApiType.Rest or ApiType.WebSocket => path.Raw,
        };

        /// <summary>A path variable as a function's event has it.</summary>
        public string EventPathParameter(RequestPath path, PathVariable variable) => type switch
        {
            ApiType.Http => path.Value(variable),
            ApiType.Rest or ApiType.WebSocket => path.RawValue(variable),
        };
    }
}
