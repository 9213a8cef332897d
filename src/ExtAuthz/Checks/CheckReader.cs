using System.Text;
using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Requests;
using static Envoy.Service.Auth.V3.AttributeContext.Types;
using HttpPart = Envoy.Service.Auth.V3.AttributeContext.Types.HttpRequest;
using Request = ExtAuthz.Core.Requests.Request;

namespace ExtAuthz.Checks;

/// <summary>
/// Turns Envoy's message, in either of its header encodings, into a request. It reads the wire itself, by the field numbers
/// of the generated classes, since building those classes costs more than deciding does. A test holds the two equal.
/// </summary>
internal struct CheckReader()
{
    // Nearly every check has the same few names. A slot holds the last one that fell on it, so a client can cost only a miss.
    private static readonly string?[] RecentNames = new string?[512];

    private readonly List<HeaderLine> _headers = new(20);
    private bool _hasHttp;
    private string _method = "";
    private string _path = "";
    private string _host = "";
    private ReadOnlyMemory<byte>? _rawPath;
    private ReadOnlyMemory<byte> _body;
    private string _certificate = "";
    private (string? Address, int Port) _source;
    private (string? Address, int Port) _destination;

    /// <summary>Null when the message has no HTTP part, or is no check at all.</summary>
    public static Request? Read(byte[] message, ICaller? caller)
    {
        var reader = new CheckReader();
        try
        {
            for (var check = new WireReader(message, 0, message.Length); check.Next(CheckRequest.AttributesFieldNumber);)
            {
                reader.ReadAttributes(check.Message);
            }
        }
        catch (InvalidDataException)
        {
            return null;
        }

        return reader._hasHttp ? reader.ToRequest(caller) : null;
    }

    private static string NameOf(ReadOnlySpan<byte> name)
    {
        if (name.Length is 0 or > 64)
        {
            return Encoding.UTF8.GetString(name).ToLowerInvariant();
        }

        var hash = (name.Length * 61) + (name[^1] * 23) + (name[name.Length / 2] * 5) + name[0];
        ref var recent = ref RecentNames[hash % RecentNames.Length];
        return recent is { } known && Ascii.Equals(name, known) ? known : recent = Encoding.UTF8.GetString(name).ToLowerInvariant();
    }

    private static void ReadAddress(WireReader address, ref (string? Address, int Port) found)
    {
        while (address.Next(Address.SocketAddressFieldNumber))
        {
            for (var socket = address.Message; socket.Next();)
            {
                found = socket.Field switch
                {
                    SocketAddress.AddressFieldNumber => (socket.Text, found.Port),
                    SocketAddress.PortValueFieldNumber => (found.Address, (ushort)socket.Number),
                    _ => found,
                };
            }
        }
    }

    // In `path` Envoy writes `!` for a byte that is not UTF-8. Only the raw header shows what the backend would get.
    private readonly Request ToRequest(ICaller? caller) => new()
    {
        Method = _method,
        Target = _rawPath is { } raw && _path.Contains('!') ? Encoding.UTF8.GetString(raw.Span) : _path,
        TargetMayDiffer = _rawPath is null && _path.Contains('!'),
        Headers = new RequestHeaders(_headers),
        Host = _host,
        PeerAddress = _source.Address,
        Port = _destination.Port,
        Certificate = _certificate,
        Body = _body,
        Caller = caller,
    };

    private void ReadAttributes(WireReader attributes)
    {
        while (attributes.Next())
        {
            for (var part = attributes.Message; attributes.Field <= AttributeContext.RequestFieldNumber && part.Next();)
            {
                switch (attributes.Field, part.Field)
                {
                    case (AttributeContext.SourceFieldNumber, Peer.AddressFieldNumber):
                        ReadAddress(part.Message, ref _source);
                        break;
                    case (AttributeContext.SourceFieldNumber, Peer.CertificateFieldNumber):
                        _certificate = part.Text;
                        break;
                    case (AttributeContext.DestinationFieldNumber, Peer.AddressFieldNumber):
                        ReadAddress(part.Message, ref _destination);
                        break;
                    case (AttributeContext.RequestFieldNumber, AttributeContext.Types.Request.HttpFieldNumber):
                        ReadHttp(part.Message);
                        break;
                }
            }
        }
    }

    private void ReadHttp(WireReader http)
    {
        _hasHttp = true;
        while (http.Next())
        {
            switch (http.Field)
            {
                case HttpPart.MethodFieldNumber:
                    _method = http.Text;
                    break;
                case HttpPart.PathFieldNumber:
                    _path = http.Text;
                    break;
                case HttpPart.HostFieldNumber:
                    _host = http.Text;
                    break;
                case HttpPart.BodyFieldNumber or HttpPart.RawBodyFieldNumber:
                    _body = http.Bytes;
                    break;
                case HttpPart.HeadersFieldNumber:
                    ReadHeader(http.Message);
                    break;
                case HttpPart.HeaderMapFieldNumber:
                    for (var map = http.Message; map.Next(HeaderMap.HeadersFieldNumber);)
                    {
                        _rawPath = ReadHeader(map.Message) is { Name: ":path" } line ? line.Bytes : _rawPath;
                    }

                    break;
            }
        }
    }

    // An entry of a protobuf map has the same numbers for its key and value.
    private readonly HeaderLine ReadHeader(WireReader header)
    {
        var (name, value) = ("", ReadOnlyMemory<byte>.Empty);
        while (header.Next())
        {
            if (header.Field == HeaderValue.KeyFieldNumber)
            {
                name = NameOf(header.Span);
            }
            else if (header.Field is HeaderValue.ValueFieldNumber or HeaderValue.RawValueFieldNumber && !header.Span.IsEmpty)
            {
                value = header.Bytes;
            }
        }

        _headers.Add(new HeaderLine(name, value));
        return _headers[^1];
    }
}
