using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace ExtAuthz.Portal.SignIn;

/// <summary>
/// Gives ASP.NET Core's data protection one key, made from <c>sessionKey</c>. Replicas then share sessions and forms with no shared disk.
/// </summary>
internal sealed class SessionKeys(string? sessionKey) : IXmlRepository
{
    // Cookies show the id, so it is not derived from the key.
    private const string KeyId = "6f0b1c52-3a5e-4d0c-9a44-7d1e2b8c5f90";

    private readonly byte[] _masterKey =
        sessionKey is null ? RandomNumberGenerator.GetBytes(64) : SHA512.HashData(Encoding.UTF8.GetBytes(sessionKey));

    // The format: https://learn.microsoft.com/aspnet/core/security/data-protection/implementation/key-storage-format
    public IReadOnlyCollection<XElement> GetAllElements()
    {
        var descriptor = new AuthenticatedEncryptorDescriptor(new AuthenticatedEncryptorConfiguration(), new Secret(_masterKey));
        var exported = descriptor.ExportToXml();
        var key = new XElement(
            "key",
            new XAttribute("id", KeyId),
            new XAttribute("version", 1),
            new XElement("creationDate", DateTimeOffset.UnixEpoch),
            new XElement("activationDate", DateTimeOffset.UnixEpoch),
            new XElement("expirationDate", DateTimeOffset.UnixEpoch.AddYears(1000)),
            new XElement(
                "descriptor",
                new XAttribute("deserializerType", exported.DeserializerType.AssemblyQualifiedName!),
                exported.SerializedDescriptorElement));
        return [key];
    }

    public void StoreElement(XElement element, string friendlyName) => throw new NotSupportedException("The only key is `sessionKey`.");
}
