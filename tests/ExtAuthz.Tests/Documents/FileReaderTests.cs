using System.Net.Sockets;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Tests.Documents;

public sealed class FileReaderTests
{
    public FileReaderTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs Unix devices and sockets.");

    [Fact]
    public void Read_NullDevice_IsEmpty() => Assert.Empty(FileReader.Read("/dev/null"));

    [Fact]
    public void Read_DeviceWithContent_IsAnError() =>
        Assert.Contains("this is a device", Assert.Throws<DocumentException>(() => FileReader.Read("/dev/zero")).Message);

    [Fact]
    public void Read_Socket_IsAnError()
    {
        using var folder = new TempFolder();
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        socket.Bind(new UnixDomainSocketEndPoint(folder.PathOf("s")));

        Assert.Contains("this is a socket", Assert.Throws<DocumentException>(() => FileReader.Read(folder.PathOf("s"))).Message);
    }
}
