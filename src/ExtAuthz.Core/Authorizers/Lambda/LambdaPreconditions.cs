using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>What API Gateway checks before it calls a function.</summary>
internal static class LambdaPreconditions
{
    /// <summary>Returns null if the function may be called. Only then is <paramref name="identityValues"/> complete.</summary>
    public static Denial? Check(LambdaConfig config, LambdaProtocol protocol, CheckContext context, out string[] identityValues)
    {
        identityValues = new string[config.IdentitySources.Length];
        for (var i = 0; i < identityValues.Length; i++)
        {
            var source = config.IdentitySources[i];
            var value = source.Read(context).Text;
            if (value is null || (value.Length == 0 && !protocol.AcceptsEmptyIdentitySource))
            {
                return IdentitySources.Missing(source);
            }

            if (IdentitySources.IsRepeated(source, value, context))
            {
                return IdentitySources.Repeated(source);
            }

            identityValues[i] = value;
        }

        if (config.ValidationExpression is { } expression && !expression.Matches(identityValues[0]))
        {
            var name = SafeText.Quote(config.IdentitySources[0].Name);
            return new Denial(Reason.MalformedToken, $"{name} does not match identityValidationExpression");
        }

        return CheckArnLength(protocol, context);
    }

    public static Denial? CheckArnLength(LambdaProtocol protocol, CheckContext context)
    {
        if (protocol.MaxArnBytes is { } limit && Encoding.UTF8.GetByteCount(context.Resource) > limit)
        {
            return new Denial(Reason.ArnTooLong, $"the method ARN is longer than {limit} bytes");
        }

        return null;
    }
}
