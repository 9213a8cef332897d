using Envoy.Config.Core.V3;
using Envoy.Service.Auth.V3;
using Grpc.Core;

namespace ExtAuthz.Yardsticks;

internal static class Answers
{
    public static CheckResponse Allow(string header, string value) => new()
    {
        Status = new() { Code = (int)StatusCode.OK },
        OkResponse = new()
        {
            Headers =
            {
                new HeaderValueOption
                {
                    Header = new() { Key = header, Value = value },
                    Append = false,
                    AppendAction = HeaderValueOption.Types.HeaderAppendAction.OverwriteIfExistsOrAdd,
                },
            },
        },
    };

    public static CheckResponse Deny(int status) => new()
    {
        Status = new() { Code = (int)StatusCode.PermissionDenied },
        DeniedResponse = new() { Status = new() { Code = status } },
    };
}
